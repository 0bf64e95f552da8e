"""What settings and case files are made of. Each quantity has a range, beyond which is a slip."""

import re
from typing import Annotated, Any, Self

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, model_validator

CUBE_TO_CYLINDER = 0.8


def setting(
    default: Any, description: str, low: float | None = None, high: float | None = None
) -> Any:
    """A field with the range outside which a value is taken for a slip."""
    return Field(default=default, description=description, ge=low, le=high)


class Group(BaseModel):
    model_config = ConfigDict(
        extra="forbid", frozen=True, allow_inf_nan=False, coerce_numbers_to_str=True
    )


def cylinder_strength(value: Any) -> Any:
    if isinstance(value, str) and (grade := re.fullmatch(r"[Bb]\s?(\d{3})", value.strip())):
        return CUBE_TO_CYLINDER * int(grade[1]) / 10
    return value


Strength = Annotated[float, BeforeValidator(cylinder_strength), Field(ge=17, le=100)]
Yield = Annotated[float, Field(ge=200, le=700)]
BarYield = Annotated[float, Field(ge=240, le=550)]  # what the detailing rules cover
Size = Annotated[float, Field(ge=20, le=30_000)]  # mm
Cover = Annotated[float, Field(ge=10, le=200)]  # mm
Diameter = Annotated[float, Field(ge=4, le=60)]  # mm
Area = Annotated[float, Field(ge=0, le=1e6)]  # mm²
Length = Annotated[float, Field(ge=0.05, le=200)]  # m
Distance = Annotated[float, Field(ge=0, le=1000)]  # m
Force = Annotated[float, Field(ge=0, le=1e7)]  # kN
Signed = Annotated[float, Field(ge=-1e7, le=1e7)]  # kN or kNm
LineLoad = Annotated[float, Field(ge=0, le=10_000)]  # kN/m
Pressure = Annotated[float, Field(ge=0, le=500)]  # kPa
Bearing = Annotated[float, Field(ge=20, le=10_000)]  # kPa
Density = Annotated[float, Field(ge=5, le=30)]  # kN/m³
Factor = Annotated[float, Field(ge=0, le=5)]
Share = Annotated[float, Field(ge=0, le=1)]
Count = Annotated[int, Field(ge=1, le=500)]
Confinement = Annotated[float, Field(ge=0.5, le=20)]


class Given(Group):
    @model_validator(mode="before")
    @classmethod
    def _numbers_are_not_flags(cls, data: Any) -> Any:
        for key, value in data.items() if isinstance(data, dict) else ():
            field = cls.model_fields.get(key)
            flags = [v for v in (value if isinstance(value, list) else [value]) if type(v) is bool]
            if field and flags and field.annotation is not bool:
                raise ValueError(f"{key} cannot be true or false; give a number")
        return data

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        self.verify()
        return self

    def verify(self) -> None:
        """Raise ValueError, as by `require`, where values contradict one another."""


def require(holds: bool, message: str) -> None:
    if not holds:
        raise ValueError(message)
