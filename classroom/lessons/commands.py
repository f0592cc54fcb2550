"""What a command in a lesson asks for, so that a button can do the same."""

import shlex
from collections.abc import Mapping
from dataclasses import dataclass


@dataclass(frozen=True)
class Setup:
    verb: str  # such as run or simulate
    example: str
    changes: Mapping[str, str]  # as for `edited`
    without: tuple[str, ...] = ()
    address: str = ""  # in the dashboard, where the lesson names one


def setup_of(command: str, address: str = "") -> Setup:
    """Parse a lesson's command. Of several `--rule` flags, the first sets the alliance's rule."""
    _, verb, example, *flags = shlex.split(command)
    changes: dict[str, str] = {}
    without: list[str] = []
    for flag in (words := iter(flags)):
        match flag:
            case "--set":
                path, _, value = next(words).partition("=")
                changes[path] = value
            case "--rule" | "--admission":
                changes.setdefault(f"alliance.{flag[2:]}", next(words))
            case "--side-payments":
                changes["alliance.side_payments"] = "true"
            case "--without":
                without += next(words).split(",")
            case _:
                raise ValueError(f"{command}: no button can do {flag}. Write it with --set.")
    return Setup(verb, example, changes, tuple(without), address)
