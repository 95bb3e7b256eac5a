"""What a build prints: its progress, and then its verdict or its failures.

Snakemake's own account of each job still goes to its log file.
"""

import json
import logging
import sys
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from ..paper.verdicts import headline

_MOST_FAILURES, _MOST_LINES, _MOST_CHARACTERS = 5, 12, 280
_VERDICTS = Path("results/tables/claims.json")
_TO_OPEN = {
    "site": "site/index.html",
    "all": "results/tables/claims.md, figures/README.md and results/explorer.html",
    "paper": "results/tables/claims.md and figures/tightness.png",
}
_OPENINGS = ("host:", "Building DAG", "Using shell", "Assuming unrestricted", "Conda env")
_ECHOES = ("CalledProcessError", "job execution failed", "did not complete successfully")


class Console(logging.Filter):
    def __init__(self, targets: Callable[[], Iterable[str]], quiet: bool) -> None:
        super().__init__()
        self._targets, self._quiet = targets, quiet
        self._failed: dict[str, str] = {}  # the rule of each failed job, by its log
        self._tenths_shown = 0
        self._running, self._terminal = False, quiet and sys.stderr.isatty()

    def attach(self) -> None:
        for handler in logging.getLogger("snakemake.logging").handlers:
            if type(handler) is not logging.FileHandler and hasattr(handler, "stream"):
                handler.addFilter(self)

    def start(self) -> None:
        self._running = True
        self._show("Building. The details go to logs/.", "" if self._terminal else "\n")

    def filter(self, record: Any) -> bool:
        event, text = str(getattr(record, "event", "")).lower(), record.getMessage()
        if text.startswith("Nothing to be done"):
            self.succeed("Everything is up to date.")
            return False
        if event.endswith("job_error"):
            self._failed |= dict.fromkeys(map(str, record.log), record.rule_name)
        elif event.endswith("progress") and self._quiet:
            self._show_progress(record.done, record.total)
        if not self._quiet:
            return True
        if record.levelno < logging.WARNING:  # --lint, --report and the like start no build
            return not (
                self._running or event.endswith(("_info", "_started")) or text.startswith(_OPENINGS)
            )
        told = event.endswith("job_error") or any(echo in text for echo in _ECHOES)
        return not (self._running and told)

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
        print("\r\x1b[K" * self._terminal + text, end=end, file=sys.stderr, flush=True)

    def succeed(self, said: str = "Done.") -> None:
        self._show(said)
        targets = set(self._targets()) or {"all"}
        if wanted := [name for name in _TO_OPEN if name in targets]:  # so the verdicts are fresh
            print(headline(json.loads(_VERDICTS.read_text(encoding="utf-8"))))
            print(f"Open next: {_TO_OPEN[wanted[0]]}", flush=True)

    def fail(self, full_log: Any) -> None:
        self._show(f"The build failed. Snakemake's own log is {', '.join(map(str, full_log))}")
        if (more := len(self._failed) - _MOST_FAILURES) > 0:
            self._show(f"{more} more jobs failed than are shown here.")
        for log, rule in list(self._failed.items())[:_MOST_FAILURES]:
            self._show(f"\nFailed: {rule}\n{_cause(Path(log))}\n  Log: {log}")


def _cause(log: Path) -> str:
    """A log, without the frames of a traceback or the job's cost, and without its middle."""
    text = log.read_text(encoding="utf-8", errors="replace") if log.is_file() else ""
    lines = [line for line in text.splitlines() if line[:1].strip() and not line.endswith(" MB")]
    said = [line[:_MOST_CHARACTERS] for line in lines if not line.startswith("Traceback")]
    if len(said) > _MOST_LINES:
        said[_MOST_LINES - 4 : -3] = ["..."]
    return "\n".join(f"  {line}" for line in said or ["Its log gives no cause."])
