"""A check on every run of the command line: the flags that it offers repeat its reading."""

import json
import shlex
from argparse import Namespace
from dataclasses import fields

import pytest

from continuous_experts.forecast.cli import command
from continuous_experts.forecast.cli.arguments import parser
from continuous_experts.forecast.reading.options import Options

SAME = ("mean_loss", "experts", "next_weights", "forecasts", "rows_scored")
NO_OUTPUT = {"output": [], "plot": None, "json": True}


@pytest.fixture(autouse=True)
def strict_flags_repeat_the_reading(monkeypatch):
    run, summarise, summaries = command.run, command.summarise, []

    def recorded(*arguments):
        summaries.append(summarise(*arguments))
        return summaries[-1]

    def run_and_repeat(flags):
        printed = run(flags)
        first = json.loads(json.dumps(summaries[-1]))
        if first["guesses"] and not flags.state:  # with none, they are the flags that were given
            offered = parser().parse_args(["combine", "-", *shlex.split(first["strict_flags"])])
            names = ["strict", *(field.name for field in fields(Options))]
            reading = {name: value for name, value in vars(offered).items() if name in names}
            try:
                again = json.loads(run(Namespace(**vars(flags) | reading | NO_OUTPUT)))
            except ValueError as error:
                pytest.fail(f"{first['strict_flags']}: {error}")
            for name in SAME:
                assert again[name] == first[name], first["strict_flags"]
        return printed

    monkeypatch.setattr(command, "summarise", recorded)
    monkeypatch.setattr(command, "run", run_and_repeat)
