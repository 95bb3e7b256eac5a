"""A job must end as it would have on its own, wherever it ran."""

import os
import select
import subprocess
import sys

import pytest

from continuous_experts._build import warm

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="the server runs on Linux alone")
OPENING = """import os, sys, time
from continuous_experts._build import warm
warm.delegate()
print("xarray" in sys.modules, sys.argv[1:], os.getcwd(), os.environ["MOOD"], flush=True)
"""


@pytest.fixture(scope="module")
def settings():
    warm.start()
    return {warm._ADDRESS: os.environ.pop(warm._ADDRESS), **os.environ, "MOOD": "calm"}


@pytest.fixture
def job(settings, tmp_path):
    def start(ending, **options):
        (tmp_path / "job.py").write_text(OPENING + ending)
        command, pipe = [sys.executable, "job.py", "a b", "é\n"], subprocess.PIPE
        return subprocess.Popen(
            command, cwd=tmp_path, env=settings, stdout=pipe, stderr=pipe, text=True, **options
        )

    return start


@pytest.mark.parametrize(
    ("ending", "status", "said"),
    [
        ("print('done', file=sys.stderr)", 0, "done"),
        ("raise SystemExit(False)", 0, ""),
        ("raise SystemExit('a claim fails')", 1, "a claim fails"),
        ("1 / 0", 1, "ZeroDivisionError"),
        ("os.kill(os.getpid(), 9)", 1, "was killed"),
    ],
)
def test_a_served_job_keeps_its_arguments_log_and_status(job, tmp_path, ending, status, said):
    process = job(ending)
    output, errors = process.communicate()
    assert output == f"True ['a b', 'é\\n'] {tmp_path} calm\n"
    assert process.returncode == status and said in errors


def test_a_job_in_a_session_of_its_own_runs_itself(job):
    process = job("", start_new_session=True)
    assert process.communicate()[0].startswith("False") and process.returncode == 0


def test_killing_a_job_stops_its_work(job):
    with job("time.sleep(600)") as process:
        assert process.stdout.readline().startswith("True")
        process.kill()
        assert select.select([process.stdout], [], [], 60)[0] and not process.stdout.read()
