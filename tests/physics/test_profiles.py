"""Mean flow, profiles and ducts, against numerical integration, `fluids` and force balances."""

import math

import fluids
import numpy as np
import pytest
from scipy.integrate import quad

from labreduce import InputError, physics


def mean(profile, power=1):
    return quad(lambda r: 2 * r * profile(r) ** power, 0, 1)[0]


def test_mean_flow():
    velocity = physics.mean_velocity(0.01, 0.1)
    assert velocity == pytest.approx(4 / math.pi)
    assert physics.reynolds_number(velocity, 0.1, 998, 1e-3) == pytest.approx(
        fluids.Reynolds(velocity, 0.1, 998, 1e-3)
    )
    assert physics.velocity_head(2) == pytest.approx(2 / 9.79)
    loss = fluids.head_from_K(fluids.K_from_f(0.02, 100, 0.1), velocity, 9.81)
    assert physics.head_loss(0.02, 100, 0.1, velocity, gravity=9.81) == pytest.approx(loss)
    assert physics.darcy_friction_factor(loss / 100, 0.1, velocity, gravity=9.81) == pytest.approx(0.02)


def test_the_laminar_profile_has_half_its_peak_as_its_mean_and_an_alpha_of_2():
    assert mean(physics.laminar_profile) == pytest.approx(0.5)
    assert mean(physics.laminar_profile, 3) / 0.5**3 == pytest.approx(2)


@pytest.mark.parametrize("n", [1, 6, 7, 8.5, 10])
def test_the_power_laws_mean_and_alpha_are_its_integrals(n):
    def profile(r):
        return physics.power_law_profile(r, n)

    assert physics.power_law_mean(n) == pytest.approx(mean(profile))
    assert physics.kinetic_energy_coefficient(n) == pytest.approx(mean(profile, 3) / mean(profile) ** 3)


def test_the_one_seventh_law():
    assert physics.power_law_profile(np.array([-1, 0, 127 / 128])) == pytest.approx([0, 1, 0.5])
    assert physics.kinetic_energy_coefficient() == pytest.approx(1.058, abs=5e-4)


def test_the_exponent_rises_from_6_to_10():
    reynolds = [4e3, 2e4, math.sqrt(2e4 * 3e6), 3e6, 1e8]
    assert list(map(physics.power_law_exponent, reynolds)) == pytest.approx([6, 6, 8, 10, 10])


def test_laminar_shear_is_newtons_and_balances_the_pressure_drop():
    drop, diameter, length, viscosity, density = 500, 0.01, 2, 0.04, 900
    velocity = physics.mean_velocity(physics.hagen_poiseuille(drop, diameter, length, viscosity), diameter)
    f = physics.friction_factor(physics.reynolds_number(velocity, diameter, density, viscosity))
    wall = physics.wall_shear_stress(f, density, velocity)
    assert wall * math.pi * diameter * length == pytest.approx(drop * math.pi * diameter**2 / 4)
    slope = 2 * velocity * (physics.laminar_profile(0.29) - physics.laminar_profile(0.31)) / (0.01 * diameter)
    assert physics.shear_stress(0.3, wall) == pytest.approx(viscosity * slope)


def test_the_sublayer_ends_five_wall_units_out():
    friction_velocity = math.sqrt(0.02 * 3**2 / 8)
    assert physics.friction_velocity(0.02, 3) == pytest.approx(friction_velocity)
    assert physics.viscous_sublayer(0.02, 3 * 0.05 / 1e-6, 0.05) * friction_velocity / 1e-6 == pytest.approx(
        5
    )


def test_entrance_length():
    assert physics.entrance_length(1000, 0.01) == pytest.approx(0.6)
    assert physics.entrance_length(1e6, 0.1) == pytest.approx(4.4)


def test_a_circles_hydraulic_diameter_is_its_own():
    assert physics.hydraulic_diameter(math.pi * 0.3**2 / 4, math.pi * 0.3) == pytest.approx(0.3)


@pytest.mark.parametrize("height", [1, 0.5, 0.25, 4])
def test_a_laminar_duct_against_the_double_sine_series(height):
    m, n = np.meshgrid(*[np.arange(1, 400, 2.0)] * 2)
    velocity = 64 / math.pi**6 * np.sum(1 / (m**2 * n**2 * (m**2 + (n / height) ** 2)))  # where ∇²u = −1
    diameter = 2 * height / (1 + height)
    assert physics.laminar_duct_constant(1, height) == pytest.approx(2 * diameter**2 / velocity, rel=1e-6)


def test_a_very_flat_duct_is_two_plates():
    assert physics.laminar_duct_constant(1, 1e-8) == pytest.approx(96)


def test_pump_power():
    assert physics.pump_power(9800, 0.162, 67.4) == pytest.approx(107.0e3, abs=50)
    assert physics.pump_power(9800, 0.162, 67.4, efficiency=0.7) == pytest.approx(152.9e3, abs=50)


@pytest.mark.parametrize(
    "call",
    [
        lambda: physics.laminar_profile(1.1),
        lambda: physics.power_law_profile(0.5, 0),
        lambda: physics.power_law_exponent(1000),
        lambda: physics.kinetic_energy_coefficient(-7),
        lambda: physics.viscous_sublayer(-0.02, 1e5, 0.1),
        lambda: physics.hagen_poiseuille(1, -0.01, 1, 1),
        lambda: physics.hydraulic_diameter(1, 0),
        lambda: physics.laminar_duct_constant(1, 0),
        lambda: physics.pump_power(9800, 1, 1, efficiency=80),
        lambda: physics.entrance_length(-1, 1),
    ],
)
def test_arguments_outside_the_domain_are_refused(call):
    with pytest.raises(InputError, match="must be"):
        call()
