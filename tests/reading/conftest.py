import json
import re
import shlex

import pytest
from reading.repeating import strict_flags_repeat_the_reading  # noqa: F401

from continuous_experts.forecast import cli


class Command:
    """Runs `combine` in an empty folder."""

    def __init__(self, capsys):
        self._capsys = capsys

    def __call__(self, arguments):
        """The summary, or the error's text."""
        code = cli.main(["combine", *shlex.split(arguments), "--json"])
        printed = self._capsys.readouterr()
        return printed.err if code else json.loads(printed.out)

    @staticmethod
    def suggestions(message):
        return re.findall(r"`([^`]+)`", message)

    def following_advice(self, arguments):
        """Adds each message's first suggestion, until there is no error and no guess."""
        for _ in range(6):
            result = self(f"{arguments} --strict")
            if isinstance(result, dict):
                return result
            assert self.suggestions(result), result
            arguments += " " + self.suggestions(result)[0]
        raise AssertionError(f"the advice leads nowhere: {arguments}: {result}")


@pytest.fixture
def command(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return Command(capsys)
