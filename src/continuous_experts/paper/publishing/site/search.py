"""A Sphinx extension that lets the search find a statement by its number."""

import re

from sphinx.application import Sphinx
from sphinx.search.en import SearchEnglish


class _EnglishWithNumbers(SearchEnglish):
    """Keeps 4.6 and N.14 whole, in the index and in a query. Sphinx would drop their digits."""

    js_splitter_code = r"""
splitQuery = query => query.match(/[\p{L}\p{N}]\.\d+|[\p{L}\p{N}_]+/gu) ?? [];
// A statement comes before the table of the same name.
Scorer.score = ([page, , , , score]) => page.startsWith("statements/") ? score + 2 : score;
"""

    def split(self, input: str) -> list[str]:
        return re.findall(r"\w\.\d+|\w+", input)


def setup(app: Sphinx) -> dict[str, bool]:
    app.add_search_language(_EnglishWithNumbers)
    return {"parallel_read_safe": True}
