"""Programs written against a release keep working. Each release wrote its own `interface.json`."""

import importlib
import inspect
import json
import re
from contextlib import closing
from functools import cache, reduce
from pathlib import Path

import pytest
from support import ROOT, python

import deap_strip
from deap_strip.web.routes import make_app
from deap_strip.web.workbench import Workbench

INTERFACES = [json.loads(path.read_text()) for path in sorted(Path(__file__).parent.glob("*/interface.json"))]


def released(part):
    return list(dict.fromkeys(entry for interface in INTERFACES for entry in interface[part].items()))


@pytest.mark.parametrize(("name", "parameters"), released("names"))
def test_every_old_call_still_fits(name, parameters):
    """A parameter has `*` before its name if it is keyword-only, and `=` after it if it has a default."""
    module, path = name.split(":")
    found = reduce(getattr, path.split("."), importlib.import_module(module))
    if parameters is None:
        return
    signature, own = inspect.signature(found), ["self"] if "." in path else []
    words = own + parameters.split()
    by_place = [word.rstrip("=") for word in words if not word.startswith("*")]
    assert list(signature.parameters)[: len(by_place)] == by_place
    signature.bind(*by_place, **{word.strip("*="): None for word in words if word.startswith("*")})
    signature.bind(**{word.strip("*"): None for word in words if not word.endswith("=")})


@pytest.mark.parametrize(("name", "fields"), released("tuples"))
def test_tuples_keep_their_shape(name, fields):
    assert getattr(deap_strip, name)._fields == tuple(fields.split())


@pytest.mark.parametrize(("method", "slots"), released("slots"))
def test_every_slot_is_still_there(method, slots):
    toolbox = deap_strip.make_toolbox(deap_strip.generate("nice", 5), method=method)
    assert [slot for slot in slots.split() if not hasattr(toolbox, slot)] == []


@cache
def flags_of(command):
    return set(re.findall(r"--[a-z-]+", python(*command.split(), "--help", cwd=ROOT).stdout))


@pytest.mark.slow
@pytest.mark.parametrize(("command", "flags"), released("flags"))
def test_every_flag_is_still_there(command, flags):
    assert set(flags.split()) <= flags_of(command)


def test_every_route_is_still_there():
    with closing(Workbench(None)) as bench:
        (mount,) = make_app(bench, "key").routes
    served = {f"{method} {route.path}" for route in mount.routes for method in route.methods}
    assert set() < {route for interface in INTERFACES for route in interface.get("routes", ())} <= served
