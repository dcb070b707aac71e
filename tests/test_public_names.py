"""What a released program may rely on is listed in public_names.txt, which may only grow."""

import argparse
import dataclasses
import inspect
import typing
from pathlib import Path

import plankton_lab as plab
from plankton_lab.cli import _parser
from plankton_lab.workbook import authoring

PROMISED = Path(__file__).with_name("public_names.txt")


def arguments(function):
    """Each argument, with its place if it can be given by place, and its default."""
    for place, given in enumerate(inspect.signature(function).parameters.values()):
        if given.name != "self" and not given.name.startswith("_"):
            marks = {given.VAR_POSITIONAL: "*", given.VAR_KEYWORD: "**", given.KEYWORD_ONLY: ""}
            default = "" if given.default is given.empty else f"={given.default!r}"
            yield f"{marks.get(given.kind, f'{place}:')}{given.name}{default}".replace(" ", "")


def our_classes(annotation):
    if inspect.isclass(annotation) and annotation.__module__.startswith("plankton_lab."):
        yield annotation
    for part in typing.get_args(annotation):
        yield from our_classes(part)


def library():
    """The public names, and whatever can be reached through their results."""
    offered = {}
    waiting = [(name, getattr(api, name)) for api in (plab, authoring) for name in api.__all__]
    for name, value in waiting:
        if name in offered:
            continue
        offered[name], annotations = [], []
        if inspect.isfunction(value):
            offered[name] = [*arguments(value)]
            annotations = [inspect.signature(value).return_annotation]
        elif inspect.isclass(value) and not issubclass(value, Exception):
            is_model = issubclass(value, plab.Model) and value is not plab.Model
            fields = dataclasses.fields(value) if dataclasses.is_dataclass(value) else ()
            annotations = [field.type for field in fields if not field.name.startswith("_")]
            annotations += getattr(value, "__orig_bases__", ())
            given = [*arguments(value)] if is_model or value is plab.Lab else []
            inherited = dir(plab.Model if is_model else dict if issubclass(value, dict) else object)
            members = {*dir(value), *(field.name for field in fields)} - {*inherited}
            members -= {field.name for field in fields} if is_model else set()
            for member in sorted(member for member in members if not member.startswith("_")):
                given.append(f".{member}")
                method = getattr(value, member, None)
                if inspect.isroutine(method):
                    waiting.append((f"{name}.{member}", getattr(method, "__func__", method)))
            offered[name] = given
        waiting += [(found.__name__, found) for hint in annotations for found in our_classes(hint)]
    return offered


def commands():
    (choice,) = (a for a in _parser()._actions if isinstance(a, argparse._SubParsersAction))
    return {
        f"plankton-lab-{name}": [
            word for action in command._actions[1:] for word in action.option_strings or [action.metavar]
        ]
        for name, command in choice.choices.items()
    }  # fmt: skip


def offered():
    return {name: ["", *words] for name, words in (library() | commands()).items()}


def pairs(table):
    return {f"{name} {word}".strip() for name, words in table.items() for word in words}


def promised():
    lines = [line.split() for line in PROMISED.read_text(encoding="utf-8").splitlines()]
    return {name: ["", *words] for name, *words in lines}


def test_nothing_promised_has_gone_or_changed():
    assert sorted(pairs(promised()) - pairs(offered())) == []


def test_whatever_is_new_is_promised_on_purpose():
    new = sorted(pairs(offered()) - pairs(promised()))
    assert new == [], f"Make these private, or add them to {PROMISED.name} for good."
