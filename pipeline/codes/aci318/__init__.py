"""ACI 318M-14 and -19, one module a topic, in N, mm and MPa for normal-weight concrete.

A clause that differs between the editions takes `edition` first, so callers never branch on it.
Clause numbers hold for both editions unless written (-14 / -19).
"""

from typing import Final, Literal

Edition = Literal["ACI 318M-14", "ACI 318M-19"]

ACI_14: Final = "ACI 318M-14"
ACI_19: Final = "ACI 318M-19"
