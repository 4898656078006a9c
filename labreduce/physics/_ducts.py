"""Ducts that are not round, and the power that drives a flow."""

import math

from labreduce.physics._numbers import Number, nominal, require


def hydraulic_diameter(area: Number, perimeter: Number) -> Number:
    """Return 4A/P in m, which stands for D in Re, ε/D and f·L/D. V is still Q over the true area.

    >>> round(hydraulic_diameter(0.6 * 0.3, 2 * (0.6 + 0.3)), 6)
    0.4
    """
    require(nominal(area) > 0, "area", "> 0")
    require(nominal(perimeter) > 0, "perimeter", "> 0")
    return 4 * area / perimeter


def laminar_duct_constant(width: float, height: float) -> float:
    """Return f·Re of laminar flow in a rectangular duct, which in a round pipe is 64.

    With a the short side over the long one, the exact solution of the flow gives
    96/((1 + a)²·(1 − 192a/π⁵·Σ tanh(nπ/2a)/n⁵)), summed over odd n.

    >>> round(laminar_duct_constant(1, 1), 2)
    56.91
    """
    require(min(width, height) > 0, "width, height", "> 0")
    a = min(width, height) / max(width, height)
    series = sum(math.tanh(n * math.pi / (2 * a)) / n**5 for n in range(1, 60, 2))
    return 96 / ((1 + a) ** 2 * (1 - 192 * a / math.pi**5 * series))


def pump_power(
    specific_weight: Number, flow_rate: Number, head: Number, *, efficiency: Number = 1.0
) -> Number:
    """Return γQH/η in W: the power given to the fluid or, with an `efficiency`, that at the shaft.

    >>> round(pump_power(9800, 0.08, 70, efficiency=0.8))
    68600
    """
    require((nominal(efficiency) > 0) & (nominal(efficiency) <= 1), "efficiency", "> 0, ≤ 1")
    return specific_weight * flow_rate * head / efficiency
