"""A few order statistics of each row, sooner than by sorting it."""

import numpy as np

from .._checks import Array
from .._jit import Whole, compiled
from .._jit.vectors import sort, top, width

_SORTED_UP_TO = 256


@compiled
def _select(
    values: Array, ranks: Whole, out: Array, bins: Whole, counts: Whole, kept: Array
) -> None:
    """Counts the values into bins, from the top down, and sorts only the bins that hold a rank."""
    largest, scale = top(values), (counts.size - 1) / max(width(values), 1e-300)
    for i in range(values.size):
        bins[i] = max(min(int((largest - values[i]) * scale), counts.size - 1), 0)
    for b in range(counts.size):
        counts[b] = 0
    for b in bins:
        counts[np.uint64(b)] += 1
    seen = skipped = j = 0
    for b in range(counts.size):
        seen, wanted = seen + counts[b], j
        while j < ranks.size and ranks[j] <= seen:
            out[j], j = ranks[j] - 1 - skipped, j + 1  # its place among those kept
        skipped, counts[b] = skipped + counts[b] * (j == wanted), j > wanted
    size = 0
    for i in range(values.size):
        if counts[np.uint64(bins[i])]:
            kept[size], size = -values[i], size + 1
    sort(kept[:size], kept[size:])
    for j in range(ranks.size):
        out[j] = -kept[int(out[j])]


def order_statistics(rows: Array, ranks: Whole) -> Array:
    """The ranks[j]-th largest of each row."""
    n = rows.shape[1]
    if n <= _SORTED_UP_TO or not ranks.size:
        return np.sort(rows)[:, n - ranks]
    distinct, position = np.unique(ranks, return_inverse=True)
    out, (bins, counts) = np.empty((len(rows), distinct.size)), np.empty((2, n), dtype=np.int64)
    _select(
        len(rows), values=rows, ranks=distinct, out=out, bins=bins, counts=counts[: n // 8],
        kept=np.empty(2 * n),
    )  # fmt: skip
    return out[:, position]
