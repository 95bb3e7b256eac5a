"""What a build prints: its progress, and then its verdict or the cause of each failure.

This is a logger plugin, which Snakemake finds by its name, and profiles/default chooses. A dry run,
`--verbose` and `-p` get Snakemake's own account, which is always in its log file too.
"""

import logging
import re
import sys
import time
from pathlib import Path
from typing import Any, NamedTuple

from snakemake_interface_logger_plugins.base import LogHandlerBase
from snakemake_interface_logger_plugins.common import LogEvent

_MOST_FAILURES = 5  # that are shown
_FIRST_LINES = 8  # that are shown of a failed job's log
_LAST_LINES = 3
_MOST_CHARACTERS = 280  # of each line
_CLEAR_LINE = "\r\x1b[K"

_COST = re.compile(r"[\d.]+ s, \d+ MB")  # the last line of every job's log
_COLOUR = re.compile(r"\x1b\[[\d;]*m")

# By rule. If a build has several of these rules, the first one listed speaks.
_VERDICTS = {"gate": "results/claims/passed", "statements_gate": "results/claims/statements-passed"}
_TO_OPEN = {
    "site": "site/index.html",
    "all": "results/tables/claims.md, figures/README.md and results/explorer.html",
    "paper": "results/tables/claims.md and figures/README.md",
    "statements": "results/statements.md",
}


class _Failure(NamedTuple):
    rule: str
    logs: list[str]


class LogHandler(LogHandlerBase):
    writes_to_stream = True
    writes_to_file = False
    has_filter = True  # it must see every event, whatever `--quiet` says
    has_formatter = False
    needs_rulegraph = True

    def __post_init__(self) -> None:
        settings: Any = self.common_settings
        self._is_dry_run = settings.dryrun
        self._shows_all = settings.dryrun or settings.verbose or settings.printshellcmds
        self._quiet = {str(kind).lower() for kind in settings.quiet or ()}
        self._on_terminal = sys.stderr.isatty() and not self._shows_all
        self._folder: Path | None = None  # of the build, once it has begun
        self._began = time.time()
        self._rules: set[str] = set()  # in the DAG
        self._rules_to_run: set[str] = set()
        self._done = 0
        self._failures: dict[int, _Failure] = {}  # by job
        self._errors: list[str] = []
        self._ends_in_error = False
        self._before_the_build: list[str] = []

    def emit(self, record: logging.LogRecord) -> None:
        fields = vars(record)
        self._follow(fields.get("event"), fields)
        if not self._snakemake_would_show(record) and record.levelno < logging.ERROR:
            return
        text = self.format(record)
        if record.levelno >= logging.ERROR:
            self._errors.append(text)
            self._ends_in_error = True
        if self._shows_all:
            print(text, file=sys.stdout if self._is_dry_run else sys.stderr, flush=True)
        elif record.levelno == logging.WARNING:
            self._show(text)
        elif not self._folder:
            self._before_the_build.append(text)

    def _snakemake_would_show(self, record: logging.LogRecord) -> bool:
        from snakemake.logging import DefaultFilter

        settings: Any = self.common_settings
        names = ("quiet", "debug_dag", "verbose", "dryrun", "printshellcmds")
        is_wanted = DefaultFilter(*(getattr(settings, name) for name in names)).filter(record)
        return is_wanted and vars(record).get("event") != LogEvent.RULEGRAPH

    def _follow(self, event: LogEvent | None, fields: dict[str, Any]) -> None:
        if self._is_dry_run:
            return
        if event == LogEvent.WORKFLOW_STARTED:
            self._folder = Path.cwd()
        elif event == LogEvent.RULEGRAPH:
            self._rules = {node["rule"] for node in fields["rulegraph"]["nodes"]}
        elif event == LogEvent.RUN_INFO:
            self._rules_to_run = set(fields["stats"])
            self._show_progress("Building. The details go to logs/.")
        elif event == LogEvent.JOB_ERROR:
            self._failures[fields["jobid"]] = _Failure(fields["rule_name"], fields["log"])
        elif event == LogEvent.JOB_FINISHED:
            self._failures.pop(fields["job_id"], None)  # a second try has worked
        elif event == LogEvent.PROGRESS:
            self._advance(fields["done"], fields["total"])

    def _advance(self, done: int, total: int) -> None:
        """A terminal has one line, which is redrawn. A log gets a line for each tenth."""
        is_new_tenth = 10 * done // total > 10 * self._done // total
        self._done = done
        self._ends_in_error = False
        failed = f", {len(self._failures)} failed" if self._failures else ""
        if self._on_terminal or is_new_tenth:
            self._show_progress(f"Building: {done} of {total} jobs done{failed}")

    def _show_progress(self, text: str) -> None:
        if not (self._shows_all or self._quiet & {"all", "progress"}):
            self._show(text, end="" if self._on_terminal else "\n")

    def _show(self, text: str, end: str = "\n") -> None:
        start = _CLEAR_LINE if self._on_terminal else ""
        print(start + text, end=end, file=sys.stderr, flush=True)

    def close(self) -> None:
        folder, said = self._folder, self._before_the_build
        self._folder, self._before_the_build = None, []  # Python closes it once more, as it exits
        super().close()
        if not folder:  # as with a bad config, or with --report
            for text in said:
                self._show(text)
            return
        if self._ends_in_error or self._failures:
            self._show_failures(folder)
        elif self._rules and not sys.exception():  # Ctrl-C leaves an exception
            self._show("Done." if self._done else "Everything is up to date.")
            self._show_verdict(folder)

    def _show_verdict(self, folder: Path) -> None:
        """Only if this build had a gate, which has run in it, or was up to date."""
        gate = next((rule for rule in _VERDICTS if rule in self._rules), None)
        if not gate:
            return
        log = folder / "logs" / f"{gate}.log"
        has_run = log.is_file() and log.stat().st_mtime >= self._began  # `--touch` runs nothing
        if has_run or gate not in self._rules_to_run:
            print((folder / _VERDICTS[gate]).read_text(encoding="utf-8"), end="", flush=True)
            if to_open := [pages for rule, pages in _TO_OPEN.items() if rule in self._rules]:
                print(f"Open next: {to_open[0]}", flush=True)

    def _show_failures(self, folder: Path) -> None:
        failures = list(self._failures.values())
        causes = [_cause([folder / log for log in failure.logs]) for failure in failures]
        if not self._shows_all and not (causes and all(causes)):
            self._show("\n".join(self._errors))  # the fault is not a job's, or not in its log
        if failures:
            self._show("The build failed. Snakemake's own log is in .snakemake/log/.")
        if len(failures) > _MOST_FAILURES:
            self._show(f"{len(failures) - _MOST_FAILURES} more jobs failed than are shown here.")
        for (rule, logs), cause in zip(failures[:_MOST_FAILURES], causes, strict=False):
            self._show(f"\nFailed: {rule}\n{cause}  Log: {', '.join(logs)}")


def _cause(logs: list[Path]) -> str:
    """A job's log, without the frames of a traceback or the job's cost, and without its middle."""
    text = "".join(log.read_text("utf-8", errors="replace") for log in logs if log.is_file())
    lines = _COLOUR.sub("", text).splitlines()
    unindented = [line for line in lines if line[:1].strip()]
    said = [
        line[:_MOST_CHARACTERS]
        for line in unindented
        if not (line.startswith("Traceback") or _COST.fullmatch(line))
    ]
    if len(said) > _FIRST_LINES + 1 + _LAST_LINES:
        said[_FIRST_LINES:-_LAST_LINES] = ["..."]
    frames = [line.strip() for line in lines if line.startswith('  File "')]
    if frames and said and said[-1].isidentifier():  # an error with no message
        said.append(frames[-1])
    return "".join(f"  {line}\n" for line in said)
