"""Argument checks, shared by the Python API and scenario files."""

import functools
import inspect
from collections.abc import Callable
from typing import Annotated, Any, ParamSpec, TypeVar

from pydantic import BaseModel, ConfigDict, Field, ValidationError, validate_call

from ..errors import ModelError

P = ParamSpec("P")
T = TypeVar("T")

Count = Annotated[int, Field(strict=True, ge=0, le=1 << 20)]
Positive = Annotated[int, Field(strict=True, ge=1, le=4096)]
Level = Annotated[int, Field(strict=True, ge=0, le=1)]
Word = Annotated[int, Field(strict=True, ge=0)]
Flag = Annotated[bool, Field(strict=True)]
Ohms = Annotated[int, Field(strict=True, ge=1, le=10**6)]
Nanoseconds = Annotated[int, Field(strict=True, ge=0, le=10**13)]
Length = Annotated[int, Field(strict=True, ge=1, le=10**13)]

_PLAIN = {
    "extra_forbidden": "unknown key",
    "unexpected_keyword_argument": "unknown key",
    "missing": "missing",
    "missing_argument": "missing",
}


def _explain(error: ValidationError) -> ModelError:
    # A misspelt key is both unknown and missing, and a union fails once for each alternative.
    problem = max(
        error.errors(), key=lambda e: (_PLAIN.get(e["type"]) == "unknown key", len(e["loc"]))
    )
    key = ""
    for part in problem["loc"]:
        if isinstance(part, int):
            key += f"[{part}]"
        elif "[" not in part and part not in ("int", "str", "constrained-int", "constrained-str"):
            key += f".{part}"
    message = problem["msg"].removeprefix("Value error, ").removeprefix("Input ")
    if problem["type"] in _PLAIN:
        message = _PLAIN[problem["type"]]
    elif problem["type"] == "value_error":
        return ModelError(f"{key[1:]}.{message}" if key else message)
    else:
        message += f", not {problem['input']!r:.60}"
    return ModelError(f"{key[1:]}: {message}")


class Settings(BaseModel):
    """An immutable group of settings."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    def __init__(self, /, **values: Any) -> None:
        try:
            super().__init__(**values)
        except ValidationError as error:
            raise _explain(error) from None


def checked(function: Callable[P, T]) -> Callable[P, T]:
    """Check a call against the function's annotations."""
    validated: Callable[..., T] = validate_call(function)
    names = list(inspect.signature(function).parameters)[1:]

    @functools.wraps(function)
    def call(*args: Any, **kwargs: Any) -> T:
        if "self" in kwargs:  # Older pydantic takes it for its own, and raises TypeError.
            raise ModelError("self: unknown key")
        # By name, so that an error can give the name.
        named = dict(zip(names, args[1:], strict=False), **kwargs)
        if len(named) != len(args) - 1 + len(kwargs):
            raise TypeError(f"too many arguments for {function.__name__}()")
        try:
            return validated(args[0], **named)
        except ValidationError as error:
            raise _explain(error) from None

    return call


def step(function: Callable[P, T]) -> Callable[P, T]:
    """A checked method that scenarios may name in `do`."""
    call = checked(function)
    call.is_step = True  # type: ignore[attr-defined]
    return call
