"""`continuous-experts combine`: read, combine, write, and sum up."""

import json
from argparse import Namespace
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from ..algorithms import ALGORITHMS
from ..combination.combiner import starter
from ..combination.groups import combine_table
from ..combination.losses import Loss
from ..combination.roles import Roles
from ..combination.table import Table, widen, with_outcomes
from ..engine.progress import progress_bar
from ..storage.atomic import atomic
from . import export, history
from .summary import as_text, summarise
from .tables import LeftOut, Reader

_ROLES = ("issued", "by", "model", "value", "level", "delay", "block", "label")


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


def _has_outcomes_alone(reader: Reader, saved: Table) -> bool:
    if saved.roles.value is not None:
        return not reader.has(saved.roles.model or "output_type_id")
    return (
        not any(map(reader.has, saved.experts))
        and len(reader.titles) <= len(saved.keys.columns) + 2
    )


def _read(options: Namespace, progress: Callable[[int, int], None]) -> tuple[Table, LeftOut]:
    """Every row so far. A state file remembers the flags that say how to understand them."""
    saved = history.load(options.state) if options.state and options.state.exists() else None
    if saved and saved.roles.target.casefold() != options.target.strip().casefold():
        raise ValueError(
            f"{options.state} is for the target {saved.roles.target!r}, not {options.target!r}"
        )
    given = {k: v for k in _ROLES if (v := getattr(options, k)) not in (None, [])}
    roles = Roles(flags=True)
    if saved:
        remembered = _ROLES if saved.roles.value is None else _ROLES[:-1]
        roles = replace(roles, **{name: getattr(saved.roles, name) for name in remembered})
    roles = replace(roles, **given)

    with ExitStack() as files:
        reader, known = Reader(files, options.file, options, progress), []
        if saved and not options.outcomes and _has_outcomes_alone(reader, saved):
            left_out: LeftOut = {}
            table = replace(saved, roles=replace(saved.roles, delay=roles.delay, block=roles.block))
            known.append(reader.outcomes(list(table.keys.columns)))
        else:
            table, left_out = reader.forecasts(roles)
            if table.roles.value is not None:
                table, alone = widen(table)
                left_out |= dict.fromkeys(table.roles.by, "group")
                known += [alone] if saved and not np.isnan(alone.outcomes).all() else []
            if saved:
                table = history.merge(options.state, saved, table, left_out)
        if options.outcomes:
            known.append(
                Reader(files, options.outcomes, options, progress).outcomes(
                    list(table.keys.columns)
                )
            )
    for outcomes in known:
        table = with_outcomes(table, outcomes)
    return table, left_out


def _chosen(table: Table, left_out: LeftOut, options: Namespace) -> Table:
    """The state may hold experts who are not wanted now, and a long table's are not columns."""
    unwanted = [name for name in table.experts if left_out.get(name, "empty") != "empty"]
    if table.roles.value is not None:
        if unknown := [name for name in options.experts if name not in table.experts]:
            raise ValueError(
                f"there is no model {unknown[0]!r}; there are: {', '.join(table.experts)}"
            )
        unwanted = [
            name for name in table.experts if name not in (options.experts or table.experts)
        ]
    if unwanted:
        kept = ~table.experts.isin(unwanted)
        table = replace(
            table, experts=table.experts[kept], forecasts=table.forecasts.compress(kept, 1)
        )
    if table.experts.empty:
        raise ValueError(f"{options.file} has no column of forecasts beside {table.roles.target!r}")
    return table


def run(options: Namespace) -> str:
    writers = [(path, export.writer(path, export.TABLE_WRITERS)) for path in options.output]
    if options.plot:
        writers.append((options.plot, export.writer(options.plot, export.PLOT_WRITERS)))
    paths = [
        options.file,
        *(p for p, _ in writers),
        *filter(None, [options.state, options.outcomes]),
    ]
    if len({path.resolve() for path in paths}) < len(paths):
        raise ValueError("the inputs, the outputs and the state must all be different files")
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
        everything, left_out = _read(options, partial(progress, "reading"))
        table = _chosen(everything, left_out, options)
        start = starter(
            table.experts, rule, loss=options.loss, tau=options.tau, prior=prior,
            value_range=options.range,
            **({} if options.horizon is None else {"horizon": options.horizon}),
        )  # fmt: skip
        regrets = any(path.suffix.lower() == ".nc" for path in options.output)
        done = combine_table(table, start, partial(progress, "combining"), bool(writers), regrets)
        summary = summarise(done, {k: why for k, why in left_out.items() if k not in table.experts})
        for draft, write in outputs:
            write(done, draft, partial(progress, "writing"))
        if state_draft:
            history.save(everything, state_draft)
    return json.dumps(summary, allow_nan=False) if options.json else as_text(summary)
