"""The tiny DAG, built in a copy of the project so that its sources can be edited."""

import compileall
import os
import re
import shutil
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import forked
import pytest
from selenium import webdriver

ROOT = Path(__file__).parents[2]
KERNELS = "src/continuous_experts/__pycache__/kernels"
FOLDERS = "workflow profiles proofs src docs config notebooks/source .test/config"
FILES = "Snakefile environment.yml README.md CITATION.cff"


class Project:
    def __init__(self, folder):
        self.folder = folder
        self.build = folder / ".test"

    @classmethod
    def fresh(cls, folder):
        """It shares the checkout's compiled code, which is filed by a digest of its source."""
        (ROOT / KERNELS).mkdir(parents=True, exist_ok=True)
        for part in FOLDERS.split():
            shutil.copytree(ROOT / part, folder / part, ignore=shutil.ignore_patterns("kernels"))
        for part in FILES.split():
            shutil.copy(ROOT / part, folder)
        (folder / KERNELS).symlink_to(ROOT / KERNELS)
        return cls(folder)

    def copy(self, parent, **options):
        folder = shutil.copytree(self.folder, parent / self.folder.name, symlinks=True, **options)
        return Project(folder)

    def start(self, *arguments):
        return subprocess.Popen(
            [sys.executable, "-m", "snakemake", *arguments, "--directory", ".test"],
            cwd=self.folder,
            env=os.environ | {"PYTHONPATH": str(self.folder / "src")},
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            process_group=0,
        )

    def run(self, *arguments, fails=False):
        status, output = forked.snakemake(self.folder, *arguments, "--directory", ".test")
        assert bool(status) == fails, output[-6000:]
        return output

    def planned(self, *arguments):
        """The first output of each job that would run."""
        return set(re.findall(r"^ +output: ([^,\s]+)", self.run(*arguments, "--dry-run"), re.M))

    @contextmanager
    def edited(self, name, old, new):
        path = self.folder / name
        text, stamp = path.read_text(), path.stat().st_mtime_ns
        assert old in text
        path.write_text(text.replace(old, new, 1))
        try:
            yield
        finally:
            path.write_text(text)
            os.utime(path, ns=(stamp, stamp))


@pytest.fixture(scope="session")
def built(tmp_path_factory):
    project = Project.fresh(tmp_path_factory.mktemp("built") / "My Papers, für O'Neil")
    compileall.compile_dir(project.folder / "src", quiet=1)  # as `make env` does
    process = project.start()
    output = process.communicate()[0]
    assert not process.returncode, output[-6000:]
    project.printed = output
    return project


@pytest.fixture
def scratch(built, tmp_path):
    """A copy of the build, for a test that changes it."""
    return built.copy(tmp_path)


@pytest.fixture(scope="session")
def make_project(tmp_path_factory):
    return lambda: Project.fresh(tmp_path_factory.mktemp("project"))


@pytest.fixture
def fresh(tmp_path):
    return Project.fresh(tmp_path)


@pytest.fixture(scope="session")
def unbuilt(make_project):
    """For dry runs. Only the first has to take the digests of the sources."""
    return make_project()


BROWSER = shutil.which("chromium") or shutil.which("chromium-browser")
DRIVER = shutil.which("chromedriver")
FLAGS = """headless disable-gpu disable-quic no-first-run disable-background-networking
disable-component-update disable-sync window-size=1200,750"""


@pytest.fixture
def browser(tmp_path):
    if not (BROWSER and DRIVER):
        pytest.skip("needs chromium and chromedriver")
    options = webdriver.ChromeOptions()
    options.binary_location = BROWSER
    for flag in FLAGS.split() + ["no-sandbox"] * (os.geteuid() == 0):
        options.add_argument(f"--{flag}")
    options.add_experimental_option("prefs", {"download.default_directory": str(tmp_path)})
    with webdriver.Chrome(options, webdriver.ChromeService(DRIVER)) as browser:
        browser.set_network_conditions(offline=True, latency=0, throughput=0)
        yield browser
