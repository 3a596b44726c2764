"""Declaring once the options that several functions or commands share.

A group of options is a TypedDict. Each of its options is off unless given: False for a flag, else None.
Nothing heavy is imported here, because `berthwise --help` needs this module.
"""

from collections.abc import Callable
from functools import wraps
from inspect import Parameter, signature
from typing import Any, ParamSpec, TypeVar, Unpack, get_args, get_origin, get_type_hints, is_typeddict

_Parameters = ParamSpec("_Parameters")
_Result = TypeVar("_Result")


def spell_out_options(function: Callable[_Parameters, _Result]) -> Callable[_Parameters, _Result]:
    """Give a function a keyword parameter for each option of its groups, as `help` and Typer then see it.

    The function takes a group as `**options: Unpack[Group]`. A command, which only Typer calls and which
    may need several, takes each as a dict: `*, reading: Group`.
    """
    declared = signature(function)
    parameters: list[Parameter] = []
    groups: dict[str, list[str]] = {}
    for parameter in declared.parameters.values():
        if get_origin(parameter.annotation) is Unpack:
            parameters += _keywords(*get_args(parameter.annotation))
        elif is_typeddict(parameter.annotation):
            parameters += _keywords(parameter.annotation)
            groups[parameter.name] = list(parameter.annotation.__annotations__)
        else:
            parameters.append(parameter)
    spelt_out = declared.replace(parameters=parameters)

    @wraps(function)
    def call(*arguments: Any, **keywords: Any) -> _Result:
        try:
            given = spelt_out.bind(*arguments, **keywords)
        except TypeError as error:
            raise TypeError(f"{function.__name__}() {error}") from None
        given.apply_defaults()
        keywords = given.kwargs
        for group, names in groups.items():
            keywords[group] = {name: keywords.pop(name) for name in names}
        return function(*given.args, **keywords)

    call.__signature__ = spelt_out  # type: ignore[attr-defined]
    call.__annotations__ = {p.name: p.annotation for p in parameters} | {"return": declared.return_annotation}
    return call


def _keywords(group: Any) -> list[Parameter]:
    plain = get_type_hints(group)
    return [
        Parameter(
            name, Parameter.KEYWORD_ONLY, default=False if plain[name] is bool else None, annotation=hint
        )
        for name, hint in group.__annotations__.items()
    ]
