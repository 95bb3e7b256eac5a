"""What every job does first. It is run as: SCRIPT SETTINGS --input FILE... --output FILE..."""

import argparse
import atexit
import gc
import json
import resource
import sys
import time

from continuous_experts.pipeline import warm

warm.delegate()

# A short job would spend a third of its time looking for garbage among the modules it imports.
gc.set_threshold(200_000)
atexit.register(gc.freeze)

_parser = argparse.ArgumentParser(description=__doc__)
_parser.add_argument("settings", type=json.loads)
_parser.add_argument("--input", nargs="*", default=[])
_parser.add_argument("--output", nargs="*", default=[])
_parser.add_argument("--threads", type=int, default=1)
_given = _parser.parse_args()
settings = _given.settings
inputs = _given.input
outputs = _given.output
threads = _given.threads
_start = time.monotonic()

if outputs:
    from continuous_experts.pipeline import reruns

    reruns.note_imports_at_exit(outputs[0], script=sys.argv[0])


@atexit.register
def _log_cost() -> None:
    unit = 1e6 if sys.platform == "darwin" else 1e3  # macOS counts bytes, and Linux kilobytes
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / unit
    print(f"{time.monotonic() - _start:.1f} s, {megabytes:.0f} MB")
