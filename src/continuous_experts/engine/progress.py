"""How far a long run has come, on a terminal."""

from shutil import get_terminal_size

from tqdm import tqdm

_QUIET_SECONDS = 1.0  # a run that ends sooner shows nothing
_FORMAT = "{desc}: {percentage:.0f}%, about {remaining_s:,.0f} s left"


class ProgressBar(tqdm):  # type: ignore[type-arg]
    monitor_interval = 0  # no thread, since a job may fork


def progress_bar(title: str, total: int) -> ProgressBar:
    """A tqdm bar, which is silent in a pipe, and leaves nothing behind."""
    columns, lines = get_terminal_size()  # tqdm draws nothing on a terminal that reports no size
    return ProgressBar(
        desc=title,
        total=total,
        disable=None,
        delay=_QUIET_SECONDS,
        leave=False,
        bar_format=_FORMAT,
        ncols=columns,
        nrows=lines,
    )
