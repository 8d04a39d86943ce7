"""What is recorded: a program, and the settings that it runs with."""
from dataclasses import dataclass, field
from functools import partial
from typing import Callable

NOT_ADAPTIVE = {"spark.sql.adaptive.enabled": "false"}


@dataclass
class Application:
    name: str
    program: Callable
    settings: dict = field(default_factory=dict)
    fails: bool = False


def pair(name, program, settings={}, fails=False):
    """A fault, and a fix that is a change to the program."""
    return {
        name: Application(name, partial(program, fixed=False), settings, fails),
        f"{name}-fixed": Application(name, partial(program, fixed=True), settings),
    }


def pair_of_settings(name, program, settings, fix, fails=False):
    """A fault, and a fix that is a change to the settings alone."""
    return {
        name: Application(name, program, settings, fails),
        f"{name}-fixed": Application(name, program, {**settings, **fix}),
    }
