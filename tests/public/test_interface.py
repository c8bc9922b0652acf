import inspect

import typer

import jaxmacro as jm
from jaxmacro.cli import app
from tests.public.interface import interface, pinned


def test_nothing_public_is_lost_or_changed():
    assert not sorted(pinned() - interface())


def test_nothing_becomes_public_unnoticed():
    assert not sorted(interface() - pinned()), "if meant: python -m tests.public.interface"


def test_commands_and_functions_have_the_same_options_and_defaults():
    of_any_run = {"out", "quiet", "resume", "memory", "hosts", "figures", "format", "excel"}
    for name, command in typer.main.get_command(app).commands.items():
        if (name := name.replace("-", "_")) in jm.studies.__all__:
            options = {x.name: x.default for x in command.params if x.name not in of_any_run}
            parameters = inspect.signature(getattr(jm.studies, name)).parameters
            assert options.keys() - {"spec"} <= parameters.keys()
            for option, default in options.items():
                if default not in (None, "0") and option != "spec":  # "0" is --smoothing's 0.0
                    assert parameters[option].default == default, (name, option)
