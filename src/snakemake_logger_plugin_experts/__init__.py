"""What a build prints: its progress, and then its verdict or its failures.

Snakemake's own account of each job still goes to its log file.
"""

import json
import logging
import sys
from collections.abc import Callable, Iterable
from pathlib import Path

from ..paper.verdicts import headline

_MOST_FAILURES = 5  # that are shown
_FIRST_LINES = 8  # that are shown of a failed job's log
_LAST_LINES = 3
_MOST_CHARACTERS = 280  # of each line
_CLEAR_LINE = "\r\x1b[K"
_VERDICTS = Path("results/tables/claims.json")
_TO_OPEN = {
    "site": "site/index.html",
    "all": "results/tables/claims.md, figures/README.md and results/explorer.html",
    "paper": "results/tables/claims.md and figures/tightness.png",
}
# How Snakemake's messages begin before a build; and what it says again of a job that has failed.
_OPENINGS = ("host:", "Building DAG", "Using shell", "Assuming unrestricted", "Conda env")
_ECHOES = ("CalledProcessError", "job execution failed", "did not complete successfully")


class Console(logging.Filter):
    """A filter on Snakemake's messages. If `quiet`, it hides most of them, and prints its own."""

    def __init__(self, targets: Callable[[], Iterable[str]], quiet: bool) -> None:
        super().__init__()
        self._targets = targets
        self._quiet = quiet
        self._failed: dict[str, str] = {}  # the rule of each failed job, by its log
        self._tenths_shown = 0
        self._running = False
        self._terminal = quiet and sys.stderr.isatty()

    def attach(self) -> None:
        for handler in logging.getLogger("snakemake.logging").handlers:
            if type(handler) is not logging.FileHandler and hasattr(handler, "stream"):
                handler.addFilter(self)

    def start(self) -> None:
        self._running = True
        self._show("Building. The details go to logs/.", "" if self._terminal else "\n")

    def filter(self, record: logging.LogRecord) -> bool:
        """Takes note of a message, and says whether Snakemake may print it."""
        extras = vars(record)  # Snakemake's own fields
        event = str(extras.get("event", "")).lower()
        text = record.getMessage()
        if text.startswith("Nothing to be done"):
            self.succeed("Everything is up to date.")
            return False
        is_failure = event.endswith("job_error")
        if is_failure:
            self._failed |= dict.fromkeys(map(str, extras["log"]), extras["rule_name"])
        if not self._quiet:
            return True
        if event.endswith("progress"):
            self._show_progress(extras["done"], extras["total"])
        if record.levelno < logging.WARNING:
            is_routine = event.endswith(("_info", "_started")) or text.startswith(_OPENINGS)
            return not (self._running or is_routine)  # --lint and --report start no build
        is_told_by_fail = is_failure or any(echo in text for echo in _ECHOES)
        return not (self._running and is_told_by_fail)

    def _show_progress(self, done: int, total: int) -> None:
        """A terminal has one line, which is redrawn. A log gets a line for each tenth."""
        line = f"Building: {done} of {total} jobs done"
        if self._failed:
            line += f", {len(self._failed)} failed"
        tenths = 10 * done // total
        if self._terminal:
            self._show(line, end="")
        elif tenths > self._tenths_shown:
            self._show(line)
        self._tenths_shown = tenths

    def _show(self, text: str, end: str = "\n") -> None:
        start = _CLEAR_LINE if self._terminal else ""
        print(start + text, end=end, file=sys.stderr, flush=True)

    def succeed(self, said: str = "Done.") -> None:
        self._show(said)
        targets = set(self._targets()) or {"all"}
        wanted = [name for name in _TO_OPEN if name in targets]
        if wanted:  # so the verdicts are fresh
            print(headline(json.loads(_VERDICTS.read_text(encoding="utf-8"))))
            print(f"Open next: {_TO_OPEN[wanted[0]]}", flush=True)

    def fail(self, full_log: Iterable[str | Path]) -> None:
        self._show(f"The build failed. Snakemake's own log is {', '.join(map(str, full_log))}")
        more = len(self._failed) - _MOST_FAILURES
        if more > 0:
            self._show(f"{more} more jobs failed than are shown here.")
        for log, rule in list(self._failed.items())[:_MOST_FAILURES]:
            self._show(f"\nFailed: {rule}\n{_cause(Path(log))}\n  Log: {log}")


def _cause(log: Path) -> str:
    """A log, without the frames of a traceback or the job's cost, and without its middle."""
    text = log.read_text(encoding="utf-8", errors="replace") if log.is_file() else ""
    unindented = [line for line in text.splitlines() if line[:1].strip()]
    said = [
        line[:_MOST_CHARACTERS]
        for line in unindented
        if not (line.startswith("Traceback") or line.endswith(" MB"))
    ]
    if len(said) > _FIRST_LINES + 1 + _LAST_LINES:
        said[_FIRST_LINES:-_LAST_LINES] = ["..."]
    return "\n".join(f"  {line}" for line in said or ["Its log gives no cause."])
