"""`continuous-experts combine`: read, combine, write, and sum up."""

import json
from argparse import Namespace
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import replace
from functools import partial
from typing import Any

import pandas as pd

from .._jit.mode import compiled_if_large
from ..algorithms import ALGORITHMS
from ..combination.combiner import starter
from ..combination.groups import add_median, combine_table
from ..combination.losses import Loss
from ..engine.progress import progress_bar
from ..reading.audit import audit
from ..reading.files import Loader
from ..reading.keys import as_text, is_blank
from ..reading.outcomes import with_outcomes
from ..reading.reader import chosen, from_frame
from ..reading.roles import Roles, find
from ..reading.table import Table
from ..reading.wide import kind_of
from ..storage.atomic import atomic
from . import export, history
from .summary import in_words, summarise

_ROLES = ("issued", "by", "model", "value", "level", "delay", "block", "clock", "label")


class Progress:
    """Shows one stage after another."""

    def __init__(self, closing: ExitStack) -> None:
        self._closing, self._bars = closing, dict[str, Any]()

    def __call__(self, stage: str, done: int, total: int) -> None:
        if stage not in self._bars:
            for bar in self._bars.values():
                bar.close()
            self._bars[stage] = self._closing.enter_context(progress_bar(stage, total))
        bar = self._bars[stage]
        bar.total = total
        bar.update(done - bar.n)


def _prior(entries: list[str]) -> dict[str, float] | None:
    prior = {}
    for name, _, weight in (entry.rpartition("=") for entry in entries):
        try:
            if not name or name in prior:
                raise ValueError
            prior[name] = float(weight)
        except ValueError:
            raise ValueError("--prior takes NAME=WEIGHT, once for each expert") from None
    return prior or None


def _roles(options: Namespace, saved: Table | None) -> Roles:
    """A state file remembers the flags that say how to understand its rows."""
    roles = Roles(options.target, flags=True, ignore=options.ignore, experts=options.experts)
    if saved:
        if saved.roles.target.casefold() != options.target.strip().casefold():
            raise ValueError(
                f"{options.state} is for the target {saved.roles.target!r}, not {options.target!r}"
            )
        remembered = _ROLES if saved.roles.value is None else _ROLES[:-1]
        roles = replace(roles, **{name: getattr(saved.roles, name) for name in remembered})
        roles.known = dict.fromkeys(saved.keys, "label") | dict.fromkeys(saved.roles.label, "key")
        roles.known |= dict.fromkeys(saved.experts, "expert")
    return replace(roles, **{k: v for k in _ROLES if (v := getattr(options, k)) not in (None, [])})


def _has_outcomes_alone(frame: pd.DataFrame, saved: Table) -> bool:
    if saved.roles.value is not None:
        marker = find(saved.roles.model or "output_type_id", list(frame), False)
        return marker is None or is_blank(frame[marker]).all()
    others = [c for c in frame if find(c, [saved.roles.target, *saved.keys], False) is None]
    return all(name not in saved.experts and kind_of(frame[name]) for name in others)


def _read(options: Namespace, progress: Callable[[int, int], None]) -> Table:
    """Every row so far."""
    saved = history.load(options.state) if options.state and options.state.exists() else None
    roles, loader = (
        _roles(options, saved),
        Loader(options.encoding, options.sheet, options.decimal, progress),
    )
    frame = loader.load(options.file, None if options.outcomes else options.target, options.ignore)
    loader.sheet = None
    outcomes = loader.load([options.outcomes], options.target, []) if options.outcomes else None
    if saved and outcomes is None and _has_outcomes_alone(frame, saved):
        timing = {"delay": roles.delay, "block": roles.block}
        table, outcomes = replace(saved, roles=replace(saved.roles, **timing)), frame  # type: ignore[arg-type]
    else:
        table = from_frame(frame, roles, outcomes)
        rows = pd.RangeIndex(1, len(table.keys) + 1)
        table.keys = pd.DataFrame(
            {c: as_text(v).values for c, v in table.keys.items()}, rows, dtype=object
        )
        if table.roles.value is not None:
            table.experts = pd.Index(as_text(table.experts.to_series()).tolist(), dtype=object)
        if saved:
            table = history.merge(options.state, saved, table)
            if table.roles.model in frame and table.roles.target in frame and outcomes is None:
                alone = frame[is_blank(frame[table.roles.model])]  # outcomes of earlier rows
                outcomes = alone if len(alone) else None
    table.notes += loader.notes
    return table if outcomes is None else with_outcomes(table, outcomes, required=not options.state)


def run(options: Namespace) -> str:
    writers = [(path, export.writer(path, export.TABLE_WRITERS)) for path in options.output]
    if options.plot:
        writers.append((options.plot, export.writer(options.plot, export.PLOT_WRITERS)))
    paths = [
        *options.file,
        *(p for p, _ in writers),
        *filter(None, [options.state, options.outcomes]),
    ]
    inside = any(p.resolve().is_relative_to(f.resolve()) for f in options.file for p, _ in writers)
    if inside or len({path.resolve() for path in paths}) < len(paths):
        raise ValueError(
            "the inputs, the outputs and the state must all be different files, "
            "and no output may lie in an input folder"
        )
    rule, prior = ALGORITHMS.resolve(options.algorithm), _prior(options.prior)
    if options.tau is not None:
        Loss.choose(options.loss, options.tau, None)
    if rule.needs_range and not options.range:
        raise ValueError(f"{rule.label} needs --range LOW HIGH, around every forecast and outcome")
    if rule.needs_horizon and options.state and not options.horizon:
        raise ValueError(f"{rule.label} needs --horizon to keep state")

    # Every file is drafted first and put in place last; the state last of all.
    with ExitStack() as drafts:
        state_draft = drafts.enter_context(atomic(options.state)) if options.state else None
        outputs = [(drafts.enter_context(atomic(path)), write) for path, write in writers]
        progress = Progress(drafts)
        everything = _read(options, partial(progress, "reading"))
        table = chosen(everything)
        audit(table, growing=bool(options.state))
        if options.with_median:
            table, prior = add_median(table, prior)
        start = starter(
            table.experts, rule, loss=options.loss, tau=options.tau, prior=prior,
            value_range=options.range,
            **({} if options.horizon is None else {"horizon": options.horizon}),
        )  # fmt: skip
        regrets = any(path.suffix.lower() == ".nc" for path in options.output)
        with compiled_if_large(*table.forecasts.shape):
            done = combine_table(
                table, start, partial(progress, "combining"), bool(writers), regrets
            )
        summary = summarise(done, options.with_median)
        for draft, write in outputs:
            write(done, draft, partial(progress, "writing"))
        if state_draft:
            history.save(everything, state_draft)
    return json.dumps(summary, allow_nan=False) if options.json else in_words(summary)
