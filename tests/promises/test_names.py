"""What is public may grow, and never shrinks. Add to the frozen list `names.txt`, and remove nothing."""

import inspect
from pathlib import Path

import click

import frameflow
from frameflow.model.boundaries import BUILT_IN
from frameflow.model.materials import library
from surface import CLASSES, FILES, RESULTS, choices, commands, fields, flags, signatures


def spelled(parameter):
    if parameter.default is inspect.Parameter.empty:
        return parameter.name
    default = round(parameter.default, 9) if isinstance(parameter.default, float) else parameter.default
    return f"{parameter.name}={default!r}".replace(" ", "")


def current():
    """Pairs of an owner and one of its names. What a caller must give is part of the owner."""
    yield from (("frameflow", name) for name in frameflow.__all__)
    for name, (positional, keywords) in signatures().items():
        owner = f"frameflow.{name}({', '.join(map(spelled, positional))})"
        yield owner, "*"
        yield from ((owner, each.name if name in CLASSES else spelled(each)) for each in keywords)
    for name, parameters in commands().items():
        required = [
            p.opts[0] if isinstance(p, click.Option) else "ARGUMENT" for p in parameters if p.required
        ]
        yield from ((" ".join(["$", name, *required]), flag) for flag in ["--help", *flags(parameters)])
    for name, kind in (FILES | RESULTS).items():
        for path, own in fields(kind, (name,)):
            yield ".".join(path[:-1]), path[-1]
            yield from ((f"{'.'.join(path)} is", word) for word in choices(own))
    yield from (("materials", material.name) for material in library().values())
    yield from (("boundaries", name) for name in BUILT_IN)


def frozen():
    lines = Path(__file__).with_name("names.txt").read_text(encoding="utf-8").splitlines()
    return {(line.partition(": ")[0], name) for line in lines for name in line.partition(": ")[2].split()}


def test_nothing_that_was_promised_is_gone():
    assert sorted(frozen() - set(current())) == []


def test_all_that_is_public_is_promised():
    new = [f"{owner}: {name}" for owner, name in sorted(set(current()) - frozen())]
    assert not new, "If these are to stay for good, add the lines to names.txt:\n" + "\n".join(new)


def test_optional_arguments_of_functions_are_keywords_and_required_ones_are_not():
    for name, (positional, keywords) in signatures().items():
        assert all(each.default is not each.empty for each in keywords), name
        assert name in CLASSES or all(each.default is each.empty for each in positional), name
