"""What a program written against one copy of the code would miss in another."""

import tempfile
from contextlib import suppress
from typing import NamedTuple

import griffe

from tests.release import releases

# A constant may hold new SQL or a longer list. An enum's values are among the promises.
_HARMLESS = {griffe.BreakageKind.ATTRIBUTE_CHANGED_VALUE}


class Surface(NamedTuple):
    modules: dict  # griffe's reading of each package
    promises: set
    demands: dict


def surface_of(code):
    with tempfile.TemporaryDirectory() as data_dir:
        found = releases.run("surface", code=code, data_dir=data_dir)
    loader = griffe.GriffeLoader(search_paths=[code], allow_inspection=False)
    modules = {name: loader.load(name, try_relative_path=False) for name in found["packages"]}
    loader.resolve_aliases(external=False)
    return Surface(modules, set(found["promises"]), found["demands"])


def between(released, today):
    """A line for each break."""
    kept = {promise.removeprefix("imported ") for promise in today.promises}
    lost = (each for each in released.promises - kept if not each.startswith("imported "))
    lines = [f"Gone or changed: {promise}" for promise in lost]
    required = {name.removeprefix("imported "): each for name, each in today.demands.items()}
    for name, demands in released.demands.items():
        added = set(required.get(name, ())) - set(demands)
        lines += [f"Newly required by {name}: {each}" for each in added]
    for name, module in released.modules.items():
        _move_back(module, today.modules[name])
        found = griffe.find_breaking_changes(module, today.modules[name])
        lines += [_describe(each) for each in found if each.kind not in _HARMLESS]
    return sorted(set(lines))


def _move_back(released, today):
    """griffe does not look inside what has moved and is imported back, so put it back."""
    for name, member in released.members.items():
        if member.is_alias or name not in today.members:
            continue
        if today.members[name].is_alias:
            with suppress(griffe.AliasResolutionError):  # it comes from a library
                today.members[name] = today.members[name].final_target
        if member.is_module and not today.members[name].is_alias:
            _move_back(member, today.members[name])


def _describe(breakage):
    values = breakage.old_value, breakage.new_value
    parameter = next((each.name for each in values if isinstance(each, griffe.Parameter)), None)
    return f"{breakage.kind.value}: {breakage.obj.path}" + (f"({parameter})" if parameter else "")
