"""What every job does first. Its arguments: --settings JSON --input FILE... --output FILE..."""

import argparse
import atexit
import faulthandler
import gc
import json
import resource
import sys
import time
from pathlib import Path

from continuous_experts._build import warm

warm.delegate()  # in a local build, a ready process runs the script, and this one exits
faulthandler.enable()

# A short job would spend a third of its time looking for garbage among the modules it imports.
gc.set_threshold(200_000)
atexit.register(gc.freeze)

from continuous_experts._build import reruns  # noqa: E402
from continuous_experts.paper.entries import search_path  # noqa: E402
from continuous_experts.paper.results import Results  # noqa: E402

_parser = argparse.ArgumentParser(description=__doc__)
_parser.add_argument("--settings", type=json.loads, default={})
_parser.add_argument("--input", nargs="*", default=[])
_parser.add_argument("--output", nargs="*", default=[])
_parser.add_argument("--threads", type=int, default=1)
_given = _parser.parse_args()
settings = _given.settings
inputs = _given.input
outputs = _given.output
threads = _given.threads
planned = json.loads(Path(".snakemake/planned.json").read_text(encoding="utf-8"))
results = Results(inputs, planned)
sys.path += [folder for folder in search_path() if folder not in sys.path]  # for users' modules
_start = time.monotonic()

imports = reruns.Imports(script=sys.argv[0])
if outputs:
    atexit.register(imports.note, outputs[0])


@atexit.register
def _log_cost() -> None:
    unit = 1e6 if sys.platform == "darwin" else 1e3  # macOS counts bytes, and Linux kilobytes
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / unit
    print(f"{time.monotonic() - _start:.1f} s, {megabytes:.0f} MB")
