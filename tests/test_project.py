"""The files that must agree with each other."""

import json
import re
import shlex
import tomllib
from collections import Counter
from pathlib import Path

import pytest
import yaml
from packaging.requirements import Requirement
from snakemake.utils import update_config

from continuous_experts._build.config import validate
from continuous_experts.algorithms import ALGORITHMS
from continuous_experts.forecast import cli
from continuous_experts.paper.verdicts import is_ours, standing

ROOT = Path(__file__).parent.parent
README = (ROOT / "README.md").read_text(encoding="utf-8")
PAGES = [ROOT / "README.md", *ROOT.glob("docs/*.md"), *ROOT.glob("[cf]*/README.md")]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())
DEPENDENCIES = PROJECT["project"]["dependencies"] + [
    entry for group in PROJECT["dependency-groups"].values() for entry in group
]


def read_yaml(name):
    return yaml.safe_load((ROOT / name).read_text())


def test_environment_yml_follows_pyproject():
    *conda, pip = read_yaml("environment.yml")["dependencies"]
    groups = PROJECT["dependency-groups"]
    needed = (
        PROJECT["project"]["dependencies"] + groups["pipeline"] + groups["peers"] + groups["site"]
    )
    listed = {entry.replace("-base", "") for entry in conda + pip["pip"]}
    assert {entry.replace("[h5py]", "") for entry in needed if ";" not in entry} <= listed


def test_the_lock_satisfies_pyproject():
    pins = re.findall(r"^([\w.-]+)==(\S+)", (ROOT / "requirements.lock").read_text(), re.M)
    for needed in map(Requirement, DEPENDENCIES):
        assert any(name == needed.name and pin in needed.specifier for name, pin in pins), needed


def test_the_full_and_large_configs():
    config = read_yaml("config/config.yaml")
    compared = config["discrete"]["algorithms"] + config["rivals"]["algorithms"]
    assert set(compared) <= set(ALGORITHMS.classes)
    update_config(config, read_yaml("config/large.yaml"))
    validate(config, ROOT / "workflow/schemas/config.schema.yaml")


def test_the_readmes_headline_is_the_builds():
    everything = json.loads((ROOT / "results/tables/claims.json").read_text())
    verdicts = {v["id"]: v for v in everything if not is_ours(v)}
    held = sum(v["verdict"] == "holds" and v["control_rejected"] for v in verdicts.values())
    assert f"{held} of the paper's {len(verdicts)} numbered statements hold" in README
    standings = Counter(map(standing, verdicts.values()))
    assert len(standings) == 3
    for name, count in standings.items():
        listed = ", ".join(key for key, verdict in verdicts.items() if standing(verdict) == name)
        assert f"| {name[0].upper() + name[1:]} | {count} | {listed} |" in README
    quoted = re.findall(r"^\| Theorem (\S+) \|.*\| ([\d.]+) \|$", README, re.M)
    assert len(quoted) == 4
    for number, tightness in quoted:
        assert tightness == f"{verdicts[number]['tightness']:.3f}"


def test_the_documented_command_prints_what_is_shown(capsys, monkeypatch):
    monkeypatch.chdir(ROOT)
    page = (ROOT / "docs/forecasts.md").read_text(encoding="utf-8")
    command, shown = re.search(r"```console\n\$ (.*?)\n(.*?)```", page, re.S).groups()
    assert command in README
    assert cli.main(shlex.split(command)[1:]) == 0
    assert capsys.readouterr().out == shown


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links_lead_somewhere(page):
    targets = re.findall(r"(?<!\\)\]\((?!http|#)([^)#]+)", page.read_text(encoding="utf-8"))
    assert not [target for target in targets if not (page.parent / target).exists()]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_named_files_exist(page):
    files = [
        path.as_posix()
        for room in ("src", "tests", "benchmarks", "examples", "proofs")
        for path in (ROOT / room).rglob("*.*")
    ]
    named = re.findall(r"`([\w/]+\.(?:py|v|sh))`", page.read_text(encoding="utf-8"))
    assert not [name for name in named if not any(file.endswith(f"/{name}") for file in files)]


def test_the_docs_cite_what_the_bibliography_has():
    address = r"https://(?:arxiv|doi)\.org/[^\s)}]+"
    listed = set(re.findall(address, (ROOT / "docs/references.bib").read_text(encoding="utf-8")))
    cited = {url for page in PAGES for url in re.findall(address, page.read_text("utf-8"))}
    assert cited == listed
