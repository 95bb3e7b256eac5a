"""Checks the Coq proofs, and writes their record."""

import json
import re
import shutil
import subprocess
import tempfile
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from graphlib import TopologicalSorter
from pathlib import Path

from .._files import visible_files
from ..paper import proofs
from ..paper.results import write_text
from ..storage import FORMAT_VERSION

INSTALL = (
    "The proofs need Coq, with the libraries Coquelicot and Interval. On Debian or Ubuntu:\n"
    "    sudo apt-get install --no-install-recommends coq libcoq-coquelicot libcoq-interval\n"
    "With opam: opam install coq-coquelicot coq-interval"
)
_STATED_IN = ("Statements", "Games")

# A checking file imports their homes last, so no other axiom can print under these bare names.
_REALS = {"sig_not_dec", "sig_forall_dec", "functional_extensionality_dep", "classic"}
_MACHINE = re.compile(r"(PrimInt63|Uint63|PrimFloat|FloatAxioms)\.\w+")


class Refused(Exception):
    pass


def _compile(work: Path, name: str) -> str:
    quiet = "-notation-overridden,-ambiguous-paths"
    command = ["coqc", "-q", "-w", quiet, "-Q", ".", "Experts", f"{name}.v"]
    done = subprocess.run(command, cwd=work, capture_output=True, encoding="utf-8")
    if done.returncode:
        absent = re.search(r"Cannot find a physical path", done.stderr)
        raise Refused(f"Coq refused {name}.v:\n{done.stderr}{INSTALL if absent else ''}")
    return done.stdout


def _compile_all(work: Path, texts: dict[str, str], pool: ThreadPoolExecutor) -> None:
    """Starts each file as soon as those that it imports are done."""

    def imports(text: str) -> list[str]:
        return " ".join(re.findall(r"From Experts Require \w+ ([\w ]+)\.", text)).split()

    order = TopologicalSorter({name: imports(text) for name, text in texts.items()})
    order.prepare()
    running: dict[Future[str], str] = {}
    while order.is_active():
        for name in order.get_ready():
            running[pool.submit(_compile, work, name)] = name
        for finished in wait(running, return_when=FIRST_COMPLETED).done:
            finished.result()  # raises if Coq refused the file
            order.done(running.pop(finished))


def _axioms(work: Path, texts: dict[str, str], stated_in: str, name: str) -> list[str]:
    """What the proof of a statement rests on."""
    home = next((k for k, text in texts.items() if f"Theorem {name}_holds " in text), None)
    if home is None:
        raise Refused(f"{name} has no proof: no file has a Theorem {name}_holds")
    (work / f"Check_{name}.v").write_text(
        f"From Experts Require {stated_in} {home}.\n"
        "From Coq Require Import ClassicalDedekindReals FunctionalExtensionality Classical_Prop.\n"
        f"Definition proof : Experts.{stated_in}.{name} := Experts.{home}.{name}_holds.\n"
        "Print Assumptions proof.\n"
    )
    head, *lines = _compile(work, f"Check_{name}").splitlines()
    if head not in ("Axioms:", "Closed under the global context"):
        raise Refused(f"{name}: cannot read Coq's answer: {head}")
    found = {line.split()[0] for line in lines if line[:1].strip()}
    # Interval arithmetic runs on the processor's numbers. Only the short games may use it.
    machine = {axiom for axiom in found if stated_in == "Games" and _MACHINE.fullmatch(axiom)}
    if others := found - _REALS - machine:
        raise Refused(f"{name} assumes {', '.join(sorted(others))}")
    return sorted((found - machine) | ({"machine numbers"} if machine else set()))


def check(folder: Path, workers: int = 1) -> str:
    """Raises `Refused`, and leaves the record alone, unless every statement is proved."""
    if not shutil.which("coqc"):
        raise Refused(INSTALL)
    with tempfile.TemporaryDirectory() as scratch, ThreadPoolExecutor(workers) as pool:
        work = Path(scratch)
        for path in visible_files(folder, "*.v"):
            shutil.copy(path, work)
        digest = proofs.digest(work)
        texts = {path.stem: path.read_text(encoding="utf-8") for path in work.glob("*.v")}
        _compile_all(work, texts, pool)
        stated = {
            name: file
            for file in _STATED_IN
            for name in re.findall(r"^Definition (\w+) : Prop :=", texts.get(file, ""), re.M)
        }
        axioms = pool.map(lambda name: _axioms(work, texts, stated[name], name), stated)
        found = dict(zip(stated, map(", ".join, axioms), strict=True))
    record = {"format_version": FORMAT_VERSION, "digest": digest, "axioms": found}
    write_text(json.dumps(record, indent=1) + "\n", folder / proofs.RECORD)
    return f"Coq accepts all {len(stated)} statements, with the standard library's axioms alone."
