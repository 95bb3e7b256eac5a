"""Which file each row came from. A frame from several files is indexed by (file, row number)."""

import re
from pathlib import Path, PurePath

import numpy as np
import pandas as pd

from ..._checks import Array
from .dates import instants
from .keys import Codes

INDEX_NAMES = ["file", None]
SOURCES = ("file", "folder")  # these may stand in an option, in place of a column
FILE_DATE = "(file date)"  # the column that `issued="file"` makes
DATE_IN_NAME = "(date in name)"  # and the one that `date="file"` makes
HUBS_UNIT = "unit of the hub"  # a key in the `attrs` of a frame
_DATE_IN_NAME = re.compile(
    r"(?<!\d)(?P<year>(19|20)\d\d)[-_.]?(?P<month>0[1-9]|1[0-2])[-_.]?(?P<day>[0-3]\d)"
    r"(T?(?P<hour>[0-2]\d)([-:]?(?P<minute>[0-5]\d))?)?"
)
_TIME_UNIT = re.compile(r'"time_unit"\s*:\s*"(day|week|month)"')
_HUB_DEPTH = 4  # hub/model-output/team/file


def file_codes(frame: pd.DataFrame) -> Codes:
    if isinstance(frame.index, pd.MultiIndex) and frame.index.names == INDEX_NAMES:
        return np.asarray(frame.index.codes[0], dtype=np.intp)
    return np.zeros(len(frame), dtype=np.intp)


def source_of_models(frame: pd.DataFrame) -> str | None:
    """What could name the models: "folder" if the rows come from several, or "file", or None."""
    if not (isinstance(frame.index, pd.MultiIndex) and frame.index.names == INDEX_NAMES):
        return None
    folders = {PurePath(path).parent for path in frame.index.levels[0]}
    return "folder" if len(folders) > 1 else "file"


def date_in_name(path: PurePath) -> str | None:
    """In ISO 8601, from the file's name, or else from that of the nearest folder that has one."""
    for part in reversed(path.parts):
        if found := _DATE_IN_NAME.search(part):
            clock = f" {found['hour']}:{found['minute'] or '00'}" if found["hour"] else ""
            return f"{found['year']}-{found['month']}-{found['day']}{clock}"
    return None


def hubs_unit(root: Path) -> str | None:
    """The one `time_unit` in the tasks.json of the hub that this file or folder is in."""
    for folder in [root, *root.absolute().parents][:_HUB_DEPTH]:
        tasks = folder / "hub-config" / "tasks.json"
        if tasks.is_file():
            units = set(_TIME_UNIT.findall(tasks.read_text("utf-8", errors="replace")))
            return units.pop() if len(units) == 1 else None
    return None


def file_dates(frame: pd.DataFrame) -> Array | None:
    """The date in the name of each row's file. None unless all have one, and some differ."""
    if source_of_models(frame) is None:
        return None
    assert isinstance(frame.index, pd.MultiIndex)
    written = [date_in_name(PurePath(path)) for path in frame.index.levels[0]]
    if None in written or len(set(written)) < 2:
        return None
    seconds = instants(pd.Series(written))
    return None if seconds is None else seconds[file_codes(frame)]
