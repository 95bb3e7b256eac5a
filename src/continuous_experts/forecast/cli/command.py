"""`continuous-experts combine`: read, combine, write, and sum up."""

import json
from argparse import Namespace
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import fields, replace
from functools import partial
from pathlib import Path

import pandas as pd

from ..._jit.mode import compiled_if_large
from ...algorithms import ALGORITHMS
from ...engine.progress import progress_bar
from ...storage.atomic import atomic, unchanged, version_of
from ..combination.groups import add_median, combine_table
from ..combination.losses import Loss
from ..combination.settings import Settings
from ..reading.audit import audit
from ..reading.files import Loader
from ..reading.keys import as_text, is_blank
from ..reading.options import Options
from ..reading.reader import Inputs, finish, tabulate
from ..reading.table import Table
from . import _released, export
from .merging import merge
from .state import SavedState
from .summary import summarise
from .wording import in_words


def run(flags: Namespace) -> str:
    """Gives the text to print. No file is changed unless everything succeeds."""
    writers = [(path, export.table_writer(path)) for path in flags.output]
    if flags.plot:
        writers.append((flags.plot, export.plot_writer(flags.plot)))
    _require_different_files(flags, [path for path, _ in writers])
    as_found = version_of(flags.state) if flags.state else None
    saved = SavedState.load(flags.state) if flags.state and flags.state.exists() else None
    settings = _settings(flags, saved)

    # Every file is drafted first and put in place last; the state last of all.
    # `lock` is the outer one, so that it is held until they are.
    with ExitStack() as lock, ExitStack() as closing:
        state_draft = closing.enter_context(atomic(flags.state)) if flags.state else None
        drafts = [(closing.enter_context(atomic(path)), write) for path, write in writers]
        stages = closing.enter_context(_Stages())
        table, history = _read(flags, saved, partial(stages.show, "reading"))
        if state_draft and history is not None:
            SavedState.after(saved, history, table.reading, settings).save(state_draft)

        if flags.with_median:
            table, settings = add_median(table, settings)
        with compiled_if_large(*table.forecasts.shape):
            combination = combine_table(
                table,
                settings.starter(table.experts),
                partial(stages.show, "combining"),
                all_weights=bool(writers),
                all_regrets=any(path.suffix.lower() == ".nc" for path in flags.output),
            )
        summary = summarise(combination, flags.with_median, _supplied(flags, saved))
        for draft, write in drafts:
            write(combination, draft, partial(stages.show, "writing"))
        if flags.state:
            lock.enter_context(unchanged(flags.state, as_found))
    return json.dumps(summary, allow_nan=False) if flags.json else in_words(summary)


class _Stages(ExitStack):
    """Shows a progress bar for one stage after another."""

    _stage: str | None = None

    def show(self, stage: str, done: int, total: int) -> None:
        if stage != self._stage:
            self.close()
            self._stage = stage
            self._bar = self.enter_context(progress_bar(stage, total))
        self._bar.total = total
        self._bar.update(done - self._bar.n)


def _require_different_files(flags: Namespace, outputs: list[Path]) -> None:
    paths = [*flags.file, *outputs, *filter(None, [flags.state, flags.outcomes])]
    repeated = len({path.resolve() for path in paths}) < len(paths)
    inside = any(out.resolve().is_relative_to(f.resolve()) for f in flags.file for out in outputs)
    if repeated or inside:
        raise ValueError(
            "the inputs, the outputs and the state must all be different files, "
            "and no output may lie in an input folder"
        )


def _settings(flags: Namespace, saved: SavedState | None) -> Settings:
    """Checked before any row is read."""
    rule = ALGORITHMS.resolve(flags.algorithm)
    loss = flags.loss
    tau = flags.tau
    if saved and loss in (None, saved.loss):
        loss = saved.loss
        tau = saved.tau if tau is None else tau
    if tau is not None:
        Loss.choose(loss, tau, None)  # refuses a bad level; without one, the table may give it
    if rule.needs_range and not flags.range:
        raise ValueError(f"{rule.label} needs --range LOW HIGH, around every forecast and outcome")
    if rule.needs_horizon and flags.state and not flags.horizon:
        raise ValueError(f"{rule.label} needs --horizon to keep state")
    prior = _prior(flags.prior)
    return Settings(rule, loss, tau, prior=prior, value_range=flags.range, horizon=flags.horizon)


def _prior(entries: list[str]) -> dict[str, float] | None:
    prior = {}
    for entry in entries:
        name, _, weight = entry.rpartition("=")
        try:
            if not name or name in prior:
                raise ValueError
            prior[name] = float(weight)
        except ValueError:
            raise ValueError("--prior takes NAME=WEIGHT, once for each expert") from None
    return prior or None


def _options(flags: Namespace) -> Options:
    given = {field.name: getattr(flags, field.name, None) for field in fields(Options)}
    given["command_line"] = True
    return Options.from_json(given)


def _supplied(flags: Namespace, saved: SavedState | None) -> str:
    """The flags that were not given, and that the state remembers."""
    if saved is None:
        return ""
    given = _options(flags)
    supplied: dict[str, object] = {}
    for name, value in saved.options_with(given).given().items():
        own = getattr(given, name)
        if isinstance(value, tuple) and (more := [item for item in value if item not in own]):
            supplied[name] = more
        elif own is None:
            supplied[name] = value
    if flags.loss is None and saved.loss:
        supplied["loss"] = saved.loss
    if flags.tau is None and flags.loss in (None, saved.loss) and saved.tau is not None:
        supplied["tau"] = saved.tau
    return given.spell(supplied)


def _read(
    flags: Namespace, saved: SavedState | None, progress: Callable[[int, int], None]
) -> tuple[Table, Table | None]:
    """The table to combine; and, if a state is kept, every row and possible expert so far."""
    options = saved.options_with(_options(flags)) if saved else _options(flags)
    loader = Loader(options, flags.encoding, flags.decimal, progress)
    history, outcomes = _all_rows(flags, saved, loader)
    history.notes += loader.notes
    settled = None  # the roles that may no longer change, if a state is kept
    if flags.state:
        settled = saved.settled_roles() if saved else {}
    table = _with_text_keys(finish(history, outcomes, settled))
    lenient = saved is not None and saved.lenient
    if lenient:  # the state began in an earlier release
        table.warnings += _released.doubled_models(table)
    audit(table, strict=flags.strict, growing=bool(flags.state), lenient=lenient)
    to_keep = replace(history, outcomes=table.outcomes) if flags.state else None
    return table, to_keep


def _all_rows(
    flags: Namespace, saved: SavedState | None, loader: Loader
) -> tuple[Table, pd.DataFrame | None]:
    """The saved rows and today's, and any outcomes that are still to be joined."""
    frame = loader.forecasts(flags.file, has_target=not flags.outcomes, sheet=flags.sheet)
    outcomes = loader.outcomes([flags.outcomes]) if flags.outcomes else None
    if saved and outcomes is None and saved.has_no_forecasts_in(frame):
        return saved.reopened(loader.options), frame

    table, outcomes = tabulate(
        Inputs(frame, outcomes), loader.options, saved.table if saved else None
    )
    if table.reading.is_long:
        names = as_text(table.experts.to_series())
        table = replace(table, experts=pd.Index(names.tolist(), dtype=object))
    if flags.state:
        table = _with_text_keys(table)
    if not saved:
        return table, outcomes
    model, target = table.reading.model, table.reading.target
    if outcomes is None and model in frame and target in frame:
        alone = frame[is_blank(frame[model])]  # rows that only bring earlier rows' outcomes
        outcomes = alone if len(alone) else None
    return merge(saved, table), outcomes


def _with_text_keys(table: Table) -> Table:
    """As they are printed and saved."""
    text = {name: as_text(column).to_numpy() for name, column in table.keys.items()}
    return replace(table, keys=pd.DataFrame(text, pd.RangeIndex(1, len(table) + 1), dtype=object))
