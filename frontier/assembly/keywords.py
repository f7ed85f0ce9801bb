"""Give a Python function a keyword argument for each of some options."""

import functools
from collections.abc import Callable, Mapping
from inspect import Parameter, signature
from typing import Any, TypeVar, cast

from frontier.model.declaring import Option

F = TypeVar("F", bound=Callable[..., Any])


def taking(options: Mapping[str, Option]) -> Callable[[F], F]:
    """Turn a function's `**options` into these keywords. It gets them all, and no other."""

    def decorate(function: F) -> F:
        own = [each for each in signature(function).parameters.values() if each.kind is not each.VAR_KEYWORD]
        added = [
            Parameter(name, Parameter.KEYWORD_ONLY, default=each.default) for name, each in options.items()
        ]
        whole = signature(function).replace(parameters=[*own, *added])

        @functools.wraps(function)
        def call(*arguments: Any, **keywords: Any) -> Any:
            bound = whole.bind(*arguments, **keywords)
            bound.apply_defaults()
            return function(**bound.arguments)

        call.__signature__ = whole  # type: ignore[attr-defined]
        return cast(F, call)

    return decorate
