"""Writes what the product on the path promises its users, where griffe cannot see it.

`promises` must all be kept by later code. `demands` holds what each thing requires of its
caller, which later code must not add to.
"""

import argparse
import ast
import enum
import hashlib
import importlib
import inspect
import json
import os
import pkgutil
import re
import sys
import tomllib
from pathlib import Path

import django
from django.apps import apps
from django.conf import settings
from django.core import management
from django.urls import URLResolver, get_resolver
from django.utils.regex_helper import normalize

PROJECT = tomllib.loads(Path("pyproject.toml").read_text())
PACKAGES = tuple(PROJECT["tool"]["hatch"]["build"]["targets"]["wheel"]["packages"])
demands = {}


def is_ours(dotted_name):
    return dotted_name.partition(".")[0] in PACKAGES


def routes(patterns, prefix="/", namespace=""):
    for each in patterns:
        template, arguments = normalize(each.pattern.regex.pattern)[0]
        path = prefix + re.sub(r"%\(\w+\)s", "{}", template)
        if isinstance(each, URLResolver):
            inner = f"{namespace}{each.namespace}:" if each.namespace else namespace
            yield from routes(each.url_patterns, path, inner)
            continue
        yield f"route {path}"
        if each.name:
            yield f"route name {namespace}{each.name}({', '.join(arguments)})"


def dispatched_routes():
    """Those that share one URL pattern, or whose parameters it does not show."""
    from economy.callbacks.urls import METHODS
    from economy.game_api.directory import INTERFACES
    from marketplace.support.actions import ACTIONS
    from marketplace.support.pages.forms import FORMS

    for method in METHODS:
        yield f"route {method.verb} /assetapi/{method.name}"
    for interface, methods in INTERFACES.items():
        for method in methods:
            route = f"{method.verb} /{interface}/{method.name}"
            yield f"route {route}"
            yield from (f"parameter {name} of {route}" for name in method.parameters)
    yield from (f"desk action {name}" for name in ACTIONS)  # stored in requests and the log
    for name, form in FORMS.items():
        route = f"/admin/actions/{name}/"
        yield from (f"form field {field} of {route}" for field in form.base_fields)
        demands[route] = [field for field, each in form.base_fields.items() if each.required]


def trading_api():
    from drf_spectacular.generators import SchemaGenerator

    from offers.api.fields import REQUIRED
    from offers.api.urls import ROUTES

    for route in ROUTES:
        label, fields = f"{route.method.upper()} {route.name}", route.fields.values()
        yield f"route {label}"
        for field in fields:
            yield from (f"parameter {name} of {label}" for name in (field.name, *field.aliases))
        demands[label] = [field.name for field in fields if field.default is REQUIRED]
        demands[label] += [] if route.is_open else ["a token"]
    schema = SchemaGenerator().get_schema(public=True)
    for path, operations in schema["paths"].items():
        for verb, operation in operations.items():
            reply = operation["responses"]["200"]["content"]["application/json"]["schema"]
            for field in reply_fields(reply, schema["components"].get("schemas", {})):
                yield f"reply field {field} of {verb.upper()} {path}"


def reply_fields(schema, components, path=""):
    if "$ref" in schema:
        schema = components[schema["$ref"].rpartition("/")[2]]
    if path and "type" in schema:
        yield f"{path.removeprefix('.')} ({schema['type']})"
    inner = [(f"{path}.{name}", each) for name, each in schema.get("properties", {}).items()]
    inner += [(path, each) for key in ("oneOf", "anyOf", "allOf") for each in schema.get(key, [])]
    inner += [(f"{path}[]", schema.get(key)) for key in ("items", "additionalProperties")]
    for inner_path, each in inner:
        if isinstance(each, dict):
            yield from reply_fields(each, components, inner_path)


def commands():
    from marketplace import cli

    yield from (f"program {name}" for name in PROJECT["project"]["scripts"])
    yield from (f"extra {name}" for name in PROJECT["project"]["optional-dependencies"])
    yield from (f"command {name}" for name in cli._DEVELOPMENT_TOOLS)
    for name, app in management.get_commands().items():
        yield f"command {name}"
        if is_ours(app):
            parser = management.load_command_class(app, name).create_parser("tradepost", name)
            yield from arguments_of(f"command {name}", parser._actions)


def arguments_of(command, actions):
    positional = [each for each in actions if not each.option_strings]
    demands[command] = []
    for action in actions:
        names = [f"flag {flag}" for flag in action.option_strings]
        names = names or [f"argument {positional.index(action) + 1}"]
        yield from (f"{name} of {command}" for name in names)
        yield from (f"choice {each} of {names[0]} of {command}" for each in action.choices or ())
        if action.nargs in (argparse.ONE_OR_MORE, argparse.ZERO_OR_MORE):
            yield f"repetition of {names[0]} of {command}"
        if action.required and action.nargs != argparse.ZERO_OR_MORE:
            demands[command].append(names[0])


def tasks():
    from marketplace.celery import app

    app.loader.import_default_modules()
    yield from (f"task {name}" for name in app.tasks if is_ours(name))
    yield from (f"schedule of {each['task']}" for each in settings.CELERY_BEAT_SCHEDULE.values())


def sources():
    """Settings are found in the source, since some are read only when they are needed."""
    for path in (path for package in PACKAGES for path in Path(package).rglob("*.py")):
        if path.parent.name == "migrations" and path.stem != "__init__":
            yield f"migration {path} ({hashlib.sha256(path.read_bytes()).hexdigest()[:8]})"
            continue
        for node in ast.walk(ast.parse(path.read_bytes())):
            match node:
                case ast.Call(func=reader, args=[ast.Constant(value=str(name)), *_]):
                    reads = path.stem == "environment" or "environ" in ast.unparse(reader)
                    if reads and re.fullmatch(r"[A-Z][A-Z0-9_]+", name):
                        yield f"setting {name}"


def python_objects():
    for package in map(importlib.import_module, PACKAGES):
        found = pkgutil.walk_packages(package.__path__, f"{package.__name__}.")
        for module_name in (each.name for each in found if ".migrations" not in each.name):
            module = importlib.import_module(module_name)
            for name, value in vars(module).items():
                if name.startswith("_") or inspect.ismodule(value):
                    continue
                is_callable = inspect.isclass(value) or inspect.isfunction(value)
                if hasattr(module, "__path__") and (not is_callable or is_ours(value.__module__)):
                    yield f"export {module_name}.{name}"  # griffe takes it for a private import
                if inspect.isclass(value) and is_ours(value.__module__):
                    # A class that has moved keeps its promises where it is imported back.
                    kind = "class" if value.__module__ == module_name else "imported class"
                    yield from (f"{kind} {module_name}.{name}: {each}" for each in traits(value))
                    if hasattr(value, "_field_defaults"):
                        required = set(value._fields) - set(value._field_defaults)
                        demands[f"{kind} {module_name}.{name}"] = sorted(required)


def traits(cls):
    if issubclass(cls, tuple) and hasattr(cls, "_fields"):
        yield from (f"field {place}, {name}" for place, name in enumerate(cls._fields, 1))
    if issubclass(cls, enum.Enum):
        yield from (f"the value {each.name} = {each.value!r}" for each in cls)
    if issubclass(cls, Exception):
        yield from (f"the base {each.__name__}" for each in cls.__mro__[1:])
        if hasattr(cls, "code"):
            yield f"the code {cls.code}"


def models():
    for model in (each for each in apps.get_models() if is_ours(each.__module__)):
        label = f"model {model._meta.label}"
        yield from (f"field {each.name} of {label}" for each in model._meta.get_fields())
        demands[label] = [
            each.name
            for each in model._meta.concrete_fields
            if each.get_default() is None and not (each.null or each.db_returning)
        ]


def main(output):
    os.environ["TRADEPOST_DEMO"] = "1"  # which adds routes, and takes none away
    django.setup()
    promises = {
        *routes(get_resolver().url_patterns),
        *dispatched_routes(),
        *trading_api(),
        *commands(),
        *tasks(),
        *sources(),
        *python_objects(),
        *models(),
    }
    surface = {"packages": PACKAGES, "promises": sorted(promises), "demands": demands}
    Path(output).write_text(json.dumps(surface))


if __name__ == "__main__":
    main(*sys.argv[1:])
