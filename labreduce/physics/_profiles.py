"""Inside developed flow in a round pipe: velocity profiles, shear and the viscous sublayer."""

import math
from typing import Any

import numpy as np

from labreduce.physics._flow import TURBULENT_LIMIT
from labreduce.physics._numbers import Number, nominal, require

SUBLAYER_EDGE = 5.0  #: y⁺ at which the viscous sublayer ends


def _inside(relative_radius: Any) -> Any:
    distance = np.abs(relative_radius)
    require(distance <= 1, "relative_radius", "≥ −1, ≤ 1")
    return distance


def laminar_profile(relative_radius: Any) -> Any:
    """Return u/u_max = 1 − (r/R)², for floats or arrays. Its mean is u_max/2, and its α is 2.

    >>> float(laminar_profile(0.5))
    0.75
    """
    return 1 - _inside(relative_radius) ** 2


def power_law_profile(relative_radius: Any, exponent: float = 7.0) -> Any:
    """Return the turbulent u/u_max = (1 − r/R)^(1/n), for floats or arrays, where n is `exponent`.

    It is a fit: it has a cusp on the axis and an infinite slope at the wall.
    """
    require(exponent > 0, "exponent", "> 0")
    return (1 - _inside(relative_radius)) ** (1 / exponent)


def power_law_exponent(reynolds: float) -> float:
    """Return n of the turbulent profile: 6 up to Re = 2·10⁴, 10 from 3·10⁶, and linear in log Re between.

    >>> round(power_law_exponent(1e5), 1)
    7.3
    """
    require(reynolds >= TURBULENT_LIMIT, "reynolds", f"≥ {TURBULENT_LIMIT:g}")
    return float(np.interp(math.log(reynolds), np.log([2e4, 3e6]), [6, 10]))


def power_law_mean(exponent: Number = 7.0) -> Number:
    """Return V/u_max = 2n²/((n + 1)(2n + 1)) of the turbulent profile.

    >>> round(power_law_mean(7), 4)
    0.8167
    """
    require(nominal(exponent) > 0, "exponent", "> 0")
    return 2 * exponent**2 / ((exponent + 1) * (2 * exponent + 1))


def kinetic_energy_coefficient(exponent: Number = 7.0) -> Number:
    """Return α, the mean of (u/V)³, of the turbulent profile: (n + 1)³(2n + 1)³/(4n⁴(n + 3)(2n + 3)).

    >>> round(kinetic_energy_coefficient(7), 3)
    1.058
    """
    return power_law_mean(exponent) ** -3 * power_law_mean(exponent / 3)


def wall_shear_stress(friction_factor: Number, density: Number, velocity: Number) -> Number:
    """Return τ_wall = fρV²/8 in Pa, in either regime."""
    return friction_factor * density * velocity**2 / 8


def shear_stress(relative_radius: Any, wall_stress: Number) -> Any:
    """Return τ = τ_wall·r/R in Pa, in either regime."""
    return wall_stress * _inside(relative_radius)


def friction_velocity(friction_factor: Number, velocity: Number) -> Number:
    """Return u* = √(τ_wall/ρ) = V·√(f/8) in m/s."""
    require(nominal(friction_factor) > 0, "friction_factor", "> 0")
    return velocity * (friction_factor / 8) ** 0.5


def viscous_sublayer(friction_factor: Number, reynolds: Number, diameter: Number) -> Number:
    """Return the thickness δ = 5ν/u* in m of turbulent flow's viscous sublayer.

    Books that end it where the linear and logarithmic laws cross, at 11.6ν/u*, get 2.32 times this.

    >>> round(viscous_sublayer(0.02, 1e5, 0.1), 6)
    0.0001
    """
    require(nominal(reynolds) > 0, "reynolds", "> 0")
    return SUBLAYER_EDGE * diameter / friction_velocity(friction_factor, reynolds)


def hagen_poiseuille(pressure_drop: Number, diameter: Number, length: Number, viscosity: Number) -> Number:
    """Return the laminar flow rate Q = πD⁴Δp/(128μL) in m³/s. In a sloping pipe, Δp is that of p + γz."""
    for name, size in (("diameter", diameter), ("length", length), ("viscosity", viscosity)):
        require(nominal(size) > 0, name, "> 0")
    return math.pi * diameter**4 * pressure_drop / (128 * viscosity * length)
