"""Static earthquake and wind forces on a whole building."""

from typing import Annotated, Literal

from pydantic import Field

from pipeline.codes import asce7, ubc97
from schemas import fields as q
from schemas.fields import Given, require
from schemas.worksheet import Worksheet

Acceleration = Annotated[float, Field(gt=0, le=4)]
Height = Annotated[float, Field(ge=0.5, le=1000)]
Weight = Annotated[float, Field(gt=0, le=1e8)]
Importance = Annotated[float, Field(ge=0.8, le=2)]


class Shaken(Given):
    """Give `height_m` and `weight_kN`, or each level's height above the base and its weight."""

    R: Annotated[float, Field(ge=1, le=10)]
    Ct: Annotated[float, Field(ge=0.01, le=0.2)]
    importance: Importance = 1.0
    height_m: Height | None = None
    weight_kN: Weight | None = None
    levels_m: tuple[Height, ...] = ()
    weights_kN: tuple[Weight, ...] = ()
    analysed_period_s: Annotated[float, Field(ge=0.01, le=20)] | None = None

    def verify(self) -> None:
        require(
            len(self.levels_m) == len(self.weights_kN),
            "give one of weights_kN for each of levels_m",
        )
        totals = (self.height_m, self.weight_kN)
        require(
            totals == (None, None) if self.levels_m else None not in totals,
            "give height_m and weight_kN, or levels_m and weights_kN",
        )

    def totals(self, sheet: Worksheet) -> tuple[float, float]:
        return (
            sheet.step("hn_m", "Height above the base", self.height_m or max(self.levels_m)),
            sheet.step("W_kN", "Seismic weight", self.weight_kN or sum(self.weights_kN)),
        )

    def period(self, approximate: float, cap: float, clause: str, sheet: Worksheet) -> float:
        if self.analysed_period_s is None:
            return sheet.step("period_s", "Period", approximate, "Ta")
        return sheet.step(
            "period_s",
            "Period",
            min(self.analysed_period_s, cap * approximate),
            f"min(analysed_period, {cap:.4g} * Ta)",
            clause,
        )


class BaseShearUbc(Shaken):
    """Static base shear to UBC 97. Give `Nv` in zone 4 only."""

    Ca: Acceleration
    Cv: Acceleration
    Nv: Annotated[float, Field(ge=1, le=2)] | None = None


def base_shear_ubc97(g: BaseShearUbc, sheet: Worksheet) -> None:
    height, weight = g.totals(sheet)
    approximate = sheet.step(
        "Ta_s", "Method A", ubc97.approximate_period(g.Ct, height), "Ct * hn**0.75", "30-8"
    )
    period = g.period(approximate, ubc97.period_cap("4" if g.Nv else "3"), "1630.2.2", sheet)
    least = "0.11 * Ca, 0.8 * 0.4 * Nv / R" if g.Nv else "0.11 * Ca"
    share = ubc97.base_shear_coefficient(g.Ca, g.Cv, g.R, g.importance, period, g.Nv or 0.0)
    sheet.step(
        "coefficient",
        "V / W",
        share,
        f"importance * max(min(Cv / period, 2.5 * Ca) / R, {least})",
        "30-4 to 30-7",
    )
    shear = sheet.step("base_shear_kN", "Base shear", share * weight, "coefficient * W")
    top = ubc97.top_force(period, shear)
    sheet.step(
        "top_force_kN",
        "Force at the top",
        top,
        "min(0.07 * period, 0.25) * base_shear" if top else "",
        "30-14",
        "" if top else "none at 0.7 s or less",
    )
    if g.levels_m:
        sheet.step(
            "storey_forces_kN",
            "At each level",
            ubc97.storey_forces(shear, period, g.weights_kN, g.levels_m),
            clause="30-15",
        )
    if g.Nv is None:
        sheet.assumptions.append("The site is not in zone 4.")


class BaseShearAsce(Shaken):
    """Equivalent lateral force to ASCE 7-10 and 7-16. Ta = Ct hn^x, with hn in m."""

    SDS: Acceleration
    SD1: Acceleration
    x: Annotated[float, Field(ge=0.7, le=1)] = 0.75
    S1: Annotated[float, Field(ge=0, le=3)] = 0.0
    TL_s: Annotated[float, Field(ge=2, le=20)] = 8.0


def base_shear_asce7(g: BaseShearAsce, sheet: Worksheet) -> None:
    height, weight = g.totals(sheet)
    approximate = sheet.step(
        "Ta_s", "Approximate period", g.Ct * float(height**g.x), "Ct * hn**x", "12.8-7"
    )
    period = g.period(approximate, asce7.period_cap(g.SD1), "12.8.2", sheet)
    share = asce7.base_shear_coefficient(g.SDS, g.SD1, g.R, g.importance, period, g.S1, g.TL_s)
    near = ", 0.5 * S1 * importance / R" * (g.S1 >= 0.6)
    sheet.step(
        "Cs",
        "Response coefficient",
        share,
        "max(min(SDS, SD1 / period, SD1 * TL / period**2) * importance / R,"
        f" 0.044 * SDS * importance, 0.01{near})",
        "12.8.1.1",
    )
    shear = sheet.step("base_shear_kN", "Base shear", share * weight, "Cs * W", "12.8-1")
    sheet.step("k", "Exponent on height", asce7.distribution_exponent(period), clause="12.8.3")
    if g.levels_m:
        sheet.step(
            "storey_forces_kN",
            "At each level",
            asce7.storey_forces(shear, period, g.weights_kN, g.levels_m),
            clause="12.8-11",
        )


class Wind(Given):
    """Wind on the walls of a box. UBC 97 takes the fastest-mile speed, ASCE 7 the 3-second gust."""

    speed_km_per_h: Annotated[float, Field(ge=50, le=400)]
    levels_m: Annotated[tuple[Height, ...], Field(min_length=1)]
    width_m: q.Length
    depth_m: q.Length
    code: Literal["UBC97", "ASCE7-10", "ASCE7-16"] = "UBC97"
    exposure: Literal["B", "C", "D"] = "B"

    def verify(self) -> None:
        require(list(self.levels_m) == sorted(set(self.levels_m)), "levels_m must rise")

    def pressure(self, z: float) -> float:
        """Windward and leeward together."""
        speed, roof = self.speed_km_per_h, self.levels_m[-1]
        if self.code == "UBC97":
            return ubc97.wind_pressure(
                speed, self.exposure, z, ubc97.CQ_WINDWARD
            ) + ubc97.wind_pressure(speed, self.exposure, roof, ubc97.CQ_LEEWARD)
        qz, qh = (asce7.velocity_pressure(self.code, speed, self.exposure, at) for at in (z, roof))
        net = asce7.CP_WINDWARD * qz + asce7.leeward_coefficient(self.depth_m / self.width_m) * qh
        return max(asce7.GUST_FACTOR * net, asce7.MIN_WALL_PRESSURE_KPA)


def wind_forces(g: Wind, sheet: Worksheet) -> None:
    levels, ubc = g.levels_m, g.code == "UBC97"
    pressures = sheet.step(
        "pressures_kPa",
        "Windward and leeward, at each level",
        [g.pressure(z) for z in levels],
        "",
        "20-1" if ubc else "chapter 27",
        "Ce Cq qs, at service level" if ubc else "q G Cp, at strength level",
    )
    heights = [
        (above - below) / 2
        for below, above in zip((0.0, *levels), (*levels[1:], levels[-1]), strict=False)
    ]
    forces = sheet.step(
        "storey_forces_kN",
        "At each level",
        [p * h * g.width_m for p, h in zip(pressures, heights, strict=True)],
    )
    sheet.step("base_shear_kN", "Base shear", sum(forces))
    sheet.step(
        "overturning_kNm",
        "Overturning moment",
        sum(f * z for f, z in zip(forces, levels, strict=True)),
    )
    if ubc:
        sheet.check(
            "height within the method",
            "1615",
            levels[-1],
            min(
                ubc97.WIND_HEIGHT_LIMIT_M, ubc97.WIND_SLENDERNESS_LIMIT * min(g.width_m, g.depth_m)
            ),
            "m",
        )
    sheet.assumptions.append("The building is rigid, of ordinary importance, and on level ground.")
