"""What all sections of a case file share."""

import re
from dataclasses import dataclass
from datetime import date
from typing import Annotated, Any, TypeVar

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    SerializerFunctionWrapHandler,
    model_serializer,
    model_validator,
)

from alm.errors import suggestion


class Section(BaseModel):
    """A block of keys. An unknown key is an error that suggests the nearest one."""

    model_config = ConfigDict(
        extra="forbid", frozen=True, allow_inf_nan=False, use_attribute_docstrings=True, defer_build=True
    )

    @model_validator(mode="before")
    @classmethod
    def _refuse_unknown_keys(cls, given: Any) -> Any:
        if isinstance(given, dict):
            unknown = [str(key) for key in given if key not in cls.model_fields]
            if unknown:
                raise ValueError(" ".join(f"unknown key '{k}'. {suggestion(k, cls.model_fields)}" for k in unknown))
        return given


S = TypeVar("S", bound=Section)


class Changes(Section):
    """A block whose keys replace those of another. A key left out differs from one set to its default."""

    @model_serializer(mode="wrap")
    def _only_what_was_given(self, dump: SerializerFunctionWrapHandler) -> dict[str, Any]:
        """So that it is left out of manifests and fingerprints too."""
        return {key: value for key, value in dump(self).items() if key in self.model_fields_set}

    def applied_to(self, general: S) -> S:
        given = self.model_fields_set & set(type(general).model_fields)
        return general.model_copy(update={key: getattr(self, key) for key in given})


def out_of_range(value: float, low: float, high: float, is_rate: bool) -> str:
    """Why `value` is refused, pointing out a percentage written without its sign."""
    if is_rate and abs(value) >= 0.2 and low <= value / 100 <= high:
        return f"{value:g} would be {value * 100:g}%. Write {value / 100:g} or {value:g}%."
    if high == float("inf"):
        return f"{value:.12g} must be at least {low:g}."
    return f"{value:.12g} must be between {low:g} and {high:g}."


def _number(given: Any) -> Any:
    if isinstance(given, bool):
        raise ValueError(f"expected a number, not {str(given).lower()}.")
    if isinstance(given, str) and given.rstrip().endswith("%"):
        try:
            return float(given.rstrip(" %").replace(",", ".") + "e-2")
        except ValueError:
            return given
    return given


@dataclass(frozen=True)
class Measured(AfterValidator):
    """The check of a number's range, which also tells the reference its unit."""

    unit: str = ""


def within(low: float, high: float = float("inf"), is_rate: bool = False, unit: str = "") -> Measured:
    def check(value: float) -> float:
        if not low <= value <= high:
            raise ValueError(out_of_range(value, low, high, is_rate))
        return value

    return Measured(check, "decimal" if is_rate else unit)


def _none(given: Any) -> Any:
    return None if given is False or (isinstance(given, str) and given.lower() == "none") else given


def _day(given: Any) -> Any:
    if not isinstance(given, date | str) or str(given).isdigit():
        raise ValueError(f"expected a date such as 2025-12-31, not {given}.")
    if day_first := re.fullmatch(r"(\d\d?)[/.](\d\d?)[/.](\d{4})", str(given)):
        return date(*map(int, reversed(day_first.groups())))
    return given


Day = Annotated[date, BeforeValidator(_day)]
OrNone = BeforeValidator(_none)
"""Lets the word `none` switch an optional block off."""

Number = Annotated[float, BeforeValidator(_number)]
Whole = Annotated[int, BeforeValidator(_number)]
Amount = Annotated[Number, within(0, unit="euros")]
SignedAmount = Annotated[Number, within(-float("inf"), unit="euros")]
Share = Annotated[Number, within(0, 1, is_rate=True)]
Rate = Annotated[Number, within(-0.1, 0.3, is_rate=True)]
Charge = Annotated[Number, within(0, 0.15, is_rate=True)]
Correlation = Annotated[Number, within(-1, 1, is_rate=True)]
Years = Annotated[Whole, within(1, 150, unit="years")]
