"""Between moments and cumulants. Both lists start at order 1."""

import math
from collections.abc import Sequence


def cumulants_from(moments: Sequence[float]) -> list[float]:
    cumulants: list[float] = []
    for moment in moments:
        cumulants.append(moment - _from_lower_orders(cumulants, moments, len(cumulants)))
    return cumulants


def moments_from(cumulants: Sequence[float]) -> list[float]:
    moments: list[float] = []
    for cumulant in cumulants:
        moments.append(cumulant + _from_lower_orders(cumulants, moments, len(moments)))
    return moments


def _from_lower_orders(cumulants: Sequence[float], moments: Sequence[float], known: int) -> float:
    return sum(math.comb(known, k) * cumulants[k] * moments[known - 1 - k] for k in range(known))
