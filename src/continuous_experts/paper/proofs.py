"""The record of the last check of the Coq proofs. Reading it needs no Coq."""

import hashlib
import json
from pathlib import Path

from .._files import visible_files

FOLDER = Path(__file__).parents[3] / "proofs"
RECORD = "checked.json"


def digest(folder: Path) -> str:
    """Of the proof files' names and text, whatever their line endings."""
    texts = {path.name: path.read_text(encoding="utf-8") for path in visible_files(folder, "*.v")}
    return hashlib.sha256(json.dumps(texts, sort_keys=True).encode()).hexdigest()


def checked(folder: Path = FOLDER) -> set[str]:
    """The statements that Coq accepted: none, if a proof file has changed since."""
    if not (folder / RECORD).is_file():
        return set()
    record = json.loads((folder / RECORD).read_text(encoding="utf-8"))
    return set(record["axioms"]) if record["digest"] == digest(folder) else set()
