"""Water and loss coefficients against independent values."""

import numpy as np
import pytest
from fluids import fittings
from uncertainties import ufloat

from labreduce import InputError, physics

# °C, kg/m³ and µPa·s at 101325 Pa, by IAPWS-95 and the IAPWS 2008 viscosity, from the `chemicals` package.
WATER = [
    (0, 999.8431, 1791.756),
    (4, 999.9749, 1567.292),
    (10, 999.7025, 1305.9),
    (20, 998.2072, 1001.596),
    (25, 997.0476, 890.022),
    (30, 995.6495, 797.222),
    (40, 992.2164, 652.729),
    (50, 988.035, 546.516),
    (60, 983.1958, 466.035),
]


def test_water_is_that_of_iapws():
    celsius, density, viscosity = np.array(WATER).T
    assert physics.water_density(celsius) == pytest.approx(density, rel=2e-5)
    assert physics.water_viscosity(celsius) * 1e6 == pytest.approx(viscosity, rel=1e-4)


def test_the_published_check_value_of_viscosity():
    assert physics.water_viscosity(25) * 1e6 == pytest.approx(889.996774, abs=1e-6)


def test_water_carries_the_temperatures_uncertainty():
    slope = (WATER[3][2] - WATER[5][2]) / 10
    assert physics.water_viscosity(ufloat(25, 0.5)).std_dev * 1e6 == pytest.approx(0.5 * slope, rel=0.01)


@pytest.mark.parametrize("function", [physics.water_density, physics.water_viscosity])
@pytest.mark.parametrize("celsius", [-0.1, 60.1, 298.15, float("nan"), np.array([20, 70])])
def test_water_outside_its_range_is_refused(function, celsius):
    with pytest.raises(InputError, match="celsius"):
        function(celsius)


@pytest.mark.parametrize("small", [0.1, 0.4, 0.65, 0.95])
def test_loss_coefficients_are_those_of_fluids(small):
    contraction = physics.literature_loss_coefficients(1, small)
    assert contraction["rennels"] == pytest.approx(fittings.contraction_sharp(1, small))
    # Crane's cone of 180° is the sudden contraction, and `fluids` gives its K on the narrow pipe.
    assert contraction["crane"] == pytest.approx(fittings.contraction_sharp(1, small, method="Crane"))
    assert physics.literature_loss_coefficients(small, 1)["borda-carnot"] == pytest.approx(
        fittings.diffuser_sharp(small, 1)
    )


def test_idelchik_where_a_sixteenth_is_blocked():
    assert physics.literature_loss_coefficients(4, 15**0.5)["idelchik"] == pytest.approx(1 / 16)


@pytest.mark.parametrize(
    ("upstream", "downstream", "k"),
    [
        (10, 4, 0.42),
        (10, 5, 0.345),
        (10, 9, 0.10),
        (10, 9.5, None),
        (6, 10, 0.41),
        (8, 10, 0.15),
        (9, 10, None),
    ],
)
def test_crowes_table_is_interpolated_and_never_extended(upstream, downstream, k):
    assert physics.literature_loss_coefficients(upstream, downstream).get("crowe") == pytest.approx(k)


def test_a_diameter_must_be_positive():
    with pytest.raises(InputError, match="diameter"):
        physics.literature_loss_coefficients(0.1, 0)
