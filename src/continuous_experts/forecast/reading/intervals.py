"""Columns that describe another's uncertainty: the ends of an interval, quantiles, a deviation.

A name alone proves nothing, since `ridge_std` may be a model. Nor do values alone, since one model
may always be above another. So a column is left out only if both agree, and either is a guess.
"""

import re
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from ..._checks import Array
from .options import Name, title
from .roles import Decision, Role

_GAP = r"[-_. ]"
_SIDE_WORDS = {
    "below": "lower|lwr|low|lo|lb|lcl|min",
    "above": "upper|upr|high|hi|ub|ucl|max",
    "spread": "sd|std|stdev|se|stderr|sigma|var|variance",
}
_AFTER_WORD = rf"({_GAP}?(bound|limit|ci|pi|[\d.]+%?))*"
_BY_WORD = {
    side: re.compile(rf"((?P<stem>.*?){_GAP})?(?P<word>{words}){_AFTER_WORD}")
    for side, words in _SIDE_WORDS.items()
}
_BY_FIRST_WORD = {
    side: re.compile(rf"(?P<word>{words}){_GAP}(?P<stem>.+)") for side, words in _SIDE_WORDS.items()
}
_BY_LEVEL = re.compile(
    rf"((?P<stem>.*?){_GAP})??"
    rf"((?P<word>q|ql|p|quantile|percentile){_GAP}?(?P<level>\d*\.?\d+)"
    r"|(?P<fraction>0\.\d+)|(?P<percent>\d+\.?\d*)%)"
)
_CENTRE = re.compile(rf"(?P<stem>.*){_GAP}[a-z]+")  # as a_forecast is, beside a_lower
_NIXTLA = re.compile(r".+-(lo|hi)-[\d.]+|(?P<stem>.+)(-q-|_ql)[\d.]+")
_SCENARIOS = ("low", "high", "min", "max", "var", "se")  # alone, these are also names of models

_MOSTLY = 0.75  # of the rows: quantiles that were fitted apart do cross at times
_MOVES_WITH = 0.5  # a correlation
_ORDERED_ROWS = 20  # in fewer, three models may keep one order by chance
_ORDERED_EXPERTS = 500  # with more, comparing every pair takes too long


class _Hint(NamedTuple):
    """What a name suggests: that its column lies on this side of the forecast called `stem`."""

    stem: str
    side: str
    is_explicit: bool
    """False for a bare number, which may be a model's parameter, as in ses_0.1."""


def _hint(name: Name) -> _Hint | None:
    text = re.sub(r"(?<=[a-z])(?=[A-Z])", "_", title(name)).casefold()
    for patterns in (_BY_WORD, _BY_FIRST_WORD):
        for side, pattern in patterns.items():
            if match := pattern.fullmatch(text):
                return _Hint(match["stem"] or "", side, True)
    match = _BY_LEVEL.fullmatch(text)
    if not match:
        return None
    written = match["level"] or match["fraction"] or match["percent"]
    if not match["stem"] and match["word"] and len(written) == 1:
        return None  # p1, p2 and p3 only number some models
    level = float(written) / (100 if match["percent"] or float(written) >= 1 else 1)
    if len(written) == 3 and written.isdigit():  # q025 and q975
        level = float(written) / 1000
    if not 0 < level < 1:
        return None
    side = "below" if level < 0.5 else "above" if level > 0.5 else "centre"
    return _Hint(match["stem"] or "", side, not match["fraction"])


def is_named_as_interval(name: Name) -> bool:
    hint = _hint(name)
    return hint is not None and hint.side != "centre"


def is_nixtlas_interval(name: Name, columns: list[Name]) -> bool:
    """As A-lo-90 is, and A-q-10 or A_ql0.1 beside A. These forms are a known layout's."""
    match = _NIXTLA.fullmatch(str(name))
    return match is not None and (match["stem"] is None or match["stem"] in columns)


def judge_intervals(columns: Mapping[Name, Array]) -> dict[Name, Decision]:
    """The decisions about those of these columns of numbers whose names raise a doubt."""
    hints = {name: _hint(name) for name in columns}
    doubtful = {name: hint for name, hint in hints.items() if hint and hint.side != "centre"}
    forecasts = {name: _stems(name, hints[name]) for name in columns if name not in doubtful}
    decided = {}
    for name, hint in doubtful.items():
        sides = {other.side for other in doubtful.values() if other.stem == hint.stem}
        is_paired = {"below", "above"} <= sides
        partners = [other for other, stems in forecasts.items() if hint.stem in stems]
        if not partners and (is_paired or not hint.stem) and title(name).lower() not in _SCENARIOS:
            partners = list(forecasts)
        if not (hint.is_explicit or is_paired):
            partners = []
        share = _MOSTLY if is_paired and hint.is_explicit else 1.0
        described = [p for p in partners if _fits(columns[name], columns[p], hint.side, share)]
        if described:
            reason = f"both name and values suggest the uncertainty of {described[0]!r}"
            decided[name] = Decision(Role.INTERVAL, reason, guessed=True)
        else:
            reason = "the name suggests an interval, a quantile or a deviation"
            decided[name] = Decision(Role.EXPERT, reason, guessed=True)
    return decided


def _stems(name: Name, hint: _Hint | None) -> set[str]:
    """What an interval of this forecast could be named after."""
    text = re.sub(r"(?<=[a-z])(?=[A-Z])", "_", title(name)).casefold()
    shorter = _CENTRE.fullmatch(text)
    return {text, *([shorter["stem"]] if shorter else []), *([hint.stem] if hint else [])}


def _fits(values: Array, centre: Array, side: str, share: float) -> bool:
    """Whether the values lie on that side of the centre, in this share of the rows."""
    both = ~np.isnan(values + centre)
    values, gap = values[both], (values - centre)[both]
    if not gap.any():
        return False
    if side == "spread":  # it is never negative, and is not close to the forecast
        return bool(values.min() >= 0 and np.median(np.abs(gap)) > np.median(values) / 2)
    noise = 1e-12 * np.abs(values)
    on_side = gap <= noise if side == "below" else gap >= -noise
    return bool(on_side.mean() >= share)


def judge_brackets(columns: Mapping[Name, Array]) -> dict[Name, Decision]:
    """Columns that enclose another in every row, whatever their names. They stay experts."""
    names = list(columns)
    if not 3 <= len(names) <= _ORDERED_EXPERTS:
        return {}
    values = np.column_stack(list(columns.values()))  # (rows, columns)
    values = values[~np.isnan(values).any(axis=1)]
    if len(values) < _ORDERED_ROWS:
        return {}
    below = np.ones((len(names), len(names)), dtype=bool)  # below[i, j]: i is always under j
    for row in values:
        below &= row[:, None] < row
        if not below.any():
            return {}
    with np.errstate(all="ignore"):
        below &= np.corrcoef(values.T) > _MOVES_WITH
    order = np.argsort(np.median(values, axis=0))
    decided: dict[Name, Decision] = {}
    for middle in order:
        under, over = order[below[order, middle]], order[below[middle, order]]
        if under.size and over.size:
            reason = "they enclose another column in every row, as the ends of an interval would"
            nearest = (names[under[-1]], names[over[0]])
            decided |= dict.fromkeys(nearest, Decision(Role.EXPERT, reason, guessed=True))
    return decided
