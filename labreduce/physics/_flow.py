"""Mean flow in a round pipe."""

from math import pi

from labreduce.physics._numbers import Number, require

GRAVITY = 9.79  #: m/s², in São Paulo
LAMINAR_LIMIT = 2000.0
TURBULENT_LIMIT = 4000.0


def bore_area(diameter: Number) -> Number:
    return pi * diameter**2 / 4


def mean_velocity(flow_rate: Number, diameter: Number) -> Number:
    """Return V = 4Q/(πD²) in m/s.

    >>> round(mean_velocity(0.01, 0.1), 4)
    1.2732
    """
    return flow_rate / bore_area(diameter)


def reynolds_number(velocity: Number, diameter: Number, density: Number, viscosity: Number) -> Number:
    """Return Re = ρVD/μ, where μ is the dynamic viscosity in Pa·s."""
    return density * velocity * diameter / viscosity


def velocity_head(velocity: Number, *, gravity: float = GRAVITY) -> Number:
    """Return V²/2g in m."""
    return velocity**2 / (2 * gravity)


def darcy_friction_factor(
    gradient: Number, diameter: Number, velocity: Number, *, gravity: float = GRAVITY
) -> Number:
    """Return the Darcy factor f = h'_L·D·2g/V² from a measured head loss per length, in m/m."""
    return gradient * diameter / velocity_head(velocity, gravity=gravity)


def head_loss(
    friction_factor: Number, length: Number, diameter: Number, velocity: Number, *, gravity: float = GRAVITY
) -> Number:
    """Return the Darcy-Weisbach loss f·(L/D)·V²/2g in m."""
    return friction_factor * length / diameter * velocity_head(velocity, gravity=gravity)


def flow_regime(reynolds: float) -> str:
    """Return "laminar" below Re = 2000, "turbulent" above 4000, and "transition" between."""
    require(reynolds >= 0, "reynolds", "≥ 0")
    if reynolds < LAMINAR_LIMIT:
        return "laminar"
    return "turbulent" if reynolds > TURBULENT_LIMIT else "transition"


def entrance_length(reynolds: float, diameter: float) -> float:
    """Return the length in m that flow takes to develop: 0.06·D·Re if laminar, else 4.4·D·Re^(1/6).

    >>> round(entrance_length(1435.2, 0.001), 4)
    0.0861
    """
    require(reynolds >= 0, "reynolds", "≥ 0")
    return diameter * (0.06 * reynolds if reynolds < LAMINAR_LIMIT else 4.4 * reynolds ** (1 / 6))
