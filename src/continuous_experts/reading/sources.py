"""Which file each row came from. A frame from several files is indexed by (file, row number)."""

from pathlib import PurePath

import numpy as np
import pandas as pd

from .keys import Codes

INDEX_NAMES = ["file", None]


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
