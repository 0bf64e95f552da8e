"""The code and materials that a calculation is given, and the factors between its units."""

from pipeline.codes.aci318 import ACI_14, Edition
from schemas.fields import Given, Strength, Yield

KN = 1e3  # N
KNM = 1e6  # N mm
MM = 1e3  # in a metre


class Concrete(Given):
    code: Edition = ACI_14
    fc_MPa: Strength


class Reinforced(Concrete):
    fy_MPa: Yield


class OptionalMaterials(Given):
    """For an analysis that goes on to design a section only if its size is given."""

    code: Edition = ACI_14
    fc_MPa: Strength = 28.0
    fy_MPa: Yield = 420.0


Materials = Reinforced | OptionalMaterials
