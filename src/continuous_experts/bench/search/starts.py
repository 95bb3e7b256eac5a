"""Where the search starts: the classic hard games, as points in the space of phases.

Their rows are for three groups: the leaders, who are meant to end ahead, and two others.
"""

import math

from ..games.phases import Move, Phase, Phases, Row

LEADERS_WIN: Row = (1.0, -1.0, -1.0)
_OTHERS_WIN: Row = (-1.0, 1.0, 1.0)
_LAST_LOSES: Row = (1.0, 1.0, -1.0)
_OTHERS_SWING: Row = (0.0, -1.0, 1.0)
_ALL_WIN: Row = (1.0, 1.0, 1.0)
_ALL_LOSE: Row = (-1.0, -1.0, -1.0)
_NOBODY_MOVES: Row = (0.0, 0.0, 0.0)

_SHARES = (0.35, 0.5, 0.15, 0.25, 0.45, 0.05, 0.1, 0.2, 0.3, 0.4)  # at which to hold the leaders
_TINY = (1e-5, 1e-7, 1e-3)  # scales, around the usual guards against division by zero


def phase_of(move: Move, length: float, row: Row) -> Phase:
    """Its other row is the opposite one."""
    opposite = tuple(0.0 - gain for gain in row)
    return Phase(move, max(int(length), 1), row, opposite)


def starts(rounds: int) -> list[Phases]:
    """The most telling come first, since a long or a wide game can afford only a few."""
    root = math.sqrt(rounds)
    lead = (phase_of("fixed", rounds, LEADERS_WIN),)
    stalls = _stalls(rounds)
    steer, alternate = stalls[:2]
    games = [
        _then_sprint(steer, 3 * root),
        lead,
        _overtake(rounds, 1 / 4),
        _then_sprint((phase_of("fixed", rounds, _ALL_WIN),), rounds / 10),
        _then_sprint(alternate, 3 * root),
        _overtake(rounds, 1 / 20),
        (phase_of("alternate", rounds, _OTHERS_SWING),),
        (phase_of("rank", rounds, _LAST_LOSES),),
        _at_scale(lead, 3 / root),
        _at_scale(lead, _TINY[0]),
        _at_scale(lead, _TINY[0], centre=1.0),
        _uneven_overtake(rounds, 1 / 20, scales=(1.0, 0.2), centre=1.0),
        _uneven_overtake(rounds, 0.8, scales=(0.1, 1.0), centre=1.0),
        _overtake(rounds, 0.45),
        _overtake(rounds, 0.9),
        _then_sprint(_at_scale(steer, _TINY[0]), 3 * root),
        (phase_of("rank", rounds, LEADERS_WIN),),
    ]
    for centre in (0.0, -1.0):
        games.append(_uneven_overtake(rounds, 1 / 20, (1.0, 0.2), centre))
        games.append(_uneven_overtake(rounds, 0.8, (0.1, 1.0), centre))
    for edge in (0.0, 0.1):  # the leaders are steady, and the others swing, each way first
        for swing in (-1.0, 1.0):
            row, other = (edge, -swing, swing), (edge, swing, -swing)
            games.append((Phase("alternate", rounds, row, other),))
    for period in (root, rounds / 8):
        turns = phase_of("alternate", rounds, _OTHERS_WIN)
        games.append((turns._replace(period=max(int(period), 1)),))
    for sprint in (3 * root, root, 9 * root):
        games += [_then_sprint(stall, sprint) for stall in stalls]
    for scale in (*_TINY, 0.1):
        for centre in (0.0, 1.0):
            games += [_at_scale(game, scale, centre) for game in games[:3]]
    return list(dict.fromkeys(games))


def _stalls(rounds: int) -> list[Phases]:
    """Ways to pass the time, while a rule's rate decays or its regret creeps up."""
    steering: list[Phases] = [
        (phase_of("steer", rounds, LEADERS_WIN)._replace(share=share),) for share in _SHARES
    ]
    alternating = [_take_turns(rounds, row) for row in (LEADERS_WIN, _LAST_LOSES)]
    idle = [(phase_of("fixed", rounds, row),) for row in (_NOBODY_MOVES, _ALL_WIN, _ALL_LOSE)]
    return [steering[0], *alternating, *idle, *steering[1:]]


def _take_turns(rounds: int, row: Row) -> Phases:
    """The first round counts half, so that the lead changes hands in every later one."""
    opening = phase_of("fixed", 1, row)._replace(scale=0.5)
    return opening, phase_of("alternate", rounds, opening.other)


def _then_sprint(stall: Phases, rounds: float) -> Phases:
    return *stall, phase_of("fixed", rounds, LEADERS_WIN)


def _overtake(rounds: int, head_start: float) -> Phases:
    """The others win that fraction of the rounds, and then the leaders win the rest."""
    first = phase_of("fixed", head_start * rounds, _OTHERS_WIN)
    return _then_sprint((first,), rounds - first.length)


def _uneven_overtake(
    rounds: int, head_start: float, scales: tuple[float, float], centre: float
) -> Phases:
    """A lead is built in large steps and lost in small ones, or the other way round."""
    phases = _overtake(rounds, head_start)
    return tuple(
        phase._replace(scale=scale, centre=centre)
        for phase, scale in zip(phases, scales, strict=True)
    )


def _at_scale(phases: Phases, scale: float, centre: float = 0.0) -> Phases:
    scale = min(scale, 1.0)
    return tuple(phase._replace(scale=scale * phase.scale, centre=centre) for phase in phases)
