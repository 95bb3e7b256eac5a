"""`continuous-experts combine`: read, combine, write, and sum up."""

import json
import sys
import time
from argparse import Namespace
from contextlib import ExitStack
from functools import partial

from ..algorithms import ALGORITHMS
from ..combination import Combiner
from ..combination.losses import Loss
from ..storage.atomic import atomic
from . import export, history
from .summary import as_text, summarise
from .tables import read_table


class Progress:
    """Silent for the first two seconds, and then a line on standard error every two."""

    def __init__(self) -> None:
        self.shown = time.monotonic()

    def __call__(self, stage: str, done: int, total: int) -> None:
        if time.monotonic() - self.shown > 2:
            self.shown = time.monotonic()
            print(f"{stage}: {done:,} of {total:,} rows", file=sys.stderr, flush=True)


def run(options: Namespace) -> str:
    writers = [(path, export.writer(path, export.TABLE_WRITERS)) for path in options.output]
    if options.plot:
        writers.append((options.plot, export.writer(options.plot, export.PLOT_WRITERS)))
    paths = [options.file, *(path for path, _ in writers), *filter(None, [options.state])]
    if len({path.resolve() for path in paths}) < len(paths):
        raise ValueError("the input, the outputs and the state must all be different files")
    rule = ALGORITHMS.resolve(options.algorithm)
    loss = Loss.choose(options.loss, options.tau, None)
    if rule.needs_range and not options.range:
        raise ValueError(f"{rule.label} needs --range LOW HIGH, around every forecast and outcome")
    if rule.needs_horizon and options.state and not options.horizon:
        raise ValueError(f"{rule.label} needs --horizon to keep state")

    # Every file is drafted first and put in place last; the state last of all.
    with ExitStack() as drafts:
        state_draft = drafts.enter_context(atomic(options.state)) if options.state else None
        outputs = [(drafts.enter_context(atomic(path)), write) for path, write in writers]
        progress = Progress()
        table = read_table(options, partial(progress, "reading"))
        if state_draft:
            table = history.merge(options.state, table)
        if table.forecasts.empty:
            raise ValueError(f"{options.file} has no column of forecasts beside {table.target!r}")
        combiner = Combiner(
            table.forecasts.columns.tolist(), rule, loss=options.loss, tau=options.tau,
            value_range=options.range,
            horizon=len(table.outcomes) if options.horizon is None else options.horizon,
        )  # fmt: skip
        result = combiner.run(table.forecasts, table.outcomes, partial(progress, "combining"))
        summary = summarise(table, result, loss)
        for draft, write in outputs:
            write(result, draft, partial(progress, "writing"))
        if state_draft:
            history.save(table, state_draft)
    return json.dumps(summary, allow_nan=False) if options.json else as_text(summary)
