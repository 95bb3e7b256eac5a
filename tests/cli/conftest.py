import json

import pytest
from reading.repeating import strict_flags_repeat_the_reading  # noqa: F401

from continuous_experts.forecast import cli


@pytest.fixture
def run(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(content, *flags, target="load"):
        if content is not None:
            (tmp_path / "in").write_bytes(content.encode() if isinstance(content, str) else content)
        code = cli.main(["combine", "in", "--target", target, *flags])
        out, error = capsys.readouterr()
        if code:
            assert (out, error.count("\n")) == ("", 1)
            return error
        return json.loads(out) if "--json" in flags else out

    return run
