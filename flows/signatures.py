"""Parameters that several functions share, written once."""

from collections.abc import Callable
from functools import wraps
from inspect import Parameter, signature
from typing import Any


def sharing(shared: Callable[..., Any], function: Callable[..., Any]) -> Callable[..., Any]:
    """`function`, with the keyword-only parameters of `shared` after its own.

    A call goes to `shared`, which takes `function` and its arguments by name, and then those parameters.
    """
    own, outer = signature(function), signature(shared)
    added = {name: p for name, p in outer.parameters.items() if p.kind is Parameter.KEYWORD_ONLY}

    @wraps(function)
    def both(*arguments: Any, **named: Any) -> Any:
        options = {name: named.pop(name) for name in added if name in named}
        return shared(function, own.bind(*arguments, **named).arguments, **options)

    whole = outer.replace(parameters=[*own.parameters.values(), *added.values()])
    both.__annotations__ = {name: p.annotation for name, p in whole.parameters.items()}
    both.__signature__ = whole  # type: ignore[attr-defined]
    return both
