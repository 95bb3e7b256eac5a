"""Holds a config to its schema, and says in one line what is wrong with it."""

import math
from pathlib import Path

import yaml
from jsonschema import Draft202012Validator, validators
from jsonschema.exceptions import best_match

from ..paper.entries import hint_for_text


def _is_finite_number(checker: object, value: object) -> bool:
    """NaN would pass every minimum and maximum."""
    is_number = isinstance(value, int | float) and not isinstance(value, bool)
    return is_number and -math.inf < value < math.inf  # type: ignore[operator]


def validate(config: dict[str, object], schema: Path) -> None:
    """Raises a ValueError that names the key."""
    types = Draft202012Validator.TYPE_CHECKER.redefine("number", _is_finite_number)
    validator = validators.extend(Draft202012Validator, type_checker=types)
    errors = validator(yaml.safe_load(schema.read_text(encoding="utf-8"))).iter_errors(config)
    if error := best_match(errors):
        key = error.json_path.removeprefix("$").removeprefix(".") or "at the top"
        raise ValueError(f"{key}: {error.message}.{hint_for_text(error.instance)}")
