"""Friction laws against an independent solver, analytic limits and published measurements."""

import math

import numpy as np
import pytest
from fluids import friction
from hypothesis import given
from hypothesis import strategies as st
from support import real
from uncertainties import ufloat

from labreduce import InputError, physics

REYNOLDS = np.geomspace(2000, 1e9, 150)
ROUGHNESS = np.array([0, *np.geomspace(1e-8, 0.1, 59)])


def measured(name):
    return np.loadtxt(real(name), delimiter=",", encoding="utf-8-sig", unpack=True)


def test_colebrook_is_that_of_fluids_over_the_whole_chart():
    expected = np.array([[friction.Clamond(re, e) for e in ROUGHNESS] for re in REYNOLDS])
    assert np.abs(physics.colebrook(REYNOLDS[:, None], ROUGHNESS) / expected - 1).max() < 1e-12
    scalars = [[physics.colebrook(re, e) for e in ROUGHNESS.tolist()] for re in REYNOLDS.tolist()]
    assert np.abs(scalars / expected - 1).max() < 1e-12


@given(st.floats(1, 12), st.floats(0, 1))
def test_colebrook_satisfies_its_equation(log_reynolds, roughness):
    reynolds = 10**log_reynolds
    root = math.sqrt(physics.colebrook(reynolds, roughness))
    assert -2 * root * math.log10(roughness / 3.7 + 2.51 / (reynolds * root)) == pytest.approx(1, abs=1e-12)


def test_colebrook_keeps_an_arrays_shape():
    reynolds = np.geomspace(1e4, 1e7, 20_000).reshape(100, 200).T
    assert physics.colebrook(reynolds, 1e-4)[150, 70] == pytest.approx(
        friction.Clamond(reynolds[150, 70], 1e-4)
    )
    assert physics.colebrook([]).shape == (0,)


@given(st.floats(4e3, 1e8), st.floats(0, 0.05))
def test_the_inversion_undoes_colebrook(reynolds, roughness):
    found = physics.relative_roughness(friction.Clamond(reynolds, roughness), reynolds)
    assert found == pytest.approx(roughness, abs=1e-13)


def test_the_inversion_is_negative_below_the_smooth_curve_and_carries_uncertainty():
    assert physics.relative_roughness(0.97 * friction.Clamond(3e4, 0), 3e4) < 0
    slope = (friction.Clamond(1e5, 1.001e-3) - friction.Clamond(1e5, 0.999e-3)) / 2e-6
    found = physics.relative_roughness(ufloat(friction.Clamond(1e5, 1e-3), 1e-4), 1e5)
    assert found.std_dev == pytest.approx(1e-4 / slope, rel=1e-5)


def test_fully_rough_is_colebrooks_limit():
    assert physics.fully_rough(ROUGHNESS[20:]) == pytest.approx(
        [friction.von_Karman(e) for e in ROUGHNESS[20:]]
    )
    assert physics.fully_rough(0.01) == pytest.approx(friction.Clamond(1e13, 0.01), rel=1e-8)


def test_the_law_changes_at_2000():
    assert physics.friction_factor(1999, 0.01) == 64 / 1999
    assert physics.friction_factor(2000, 0.01) == pytest.approx(friction.Clamond(2000, 0.01))
    regimes = [physics.flow_regime(reynolds) for reynolds in (1999, 2000, 4000, 4001)]
    assert regimes == ["laminar", "transition", "transition", "turbulent"]


def test_nikuradses_curves_follow_his_measurements():
    f, ratio, reynolds = measured("nikuradse-1933/nikuradse.csv")
    curve = np.array([physics.nikuradse(re, 0.5 / r) for re, r in zip(reynolds, ratio, strict=True)])
    assert len(f) == 362
    assert np.sqrt(np.mean((curve / f - 1) ** 2)) < 0.0165


def test_the_inversion_finds_nikuradses_grain_sizes():
    f, ratio, reynolds = measured("nikuradse-1933/nikuradse.csv")
    is_rough = physics.roughness_reynolds(reynolds, 0.5 / ratio, f) > 70
    found = physics.relative_roughness(f, reynolds) * 2 * ratio
    means = [found[is_rough & (ratio == pipe)].mean() for pipe in np.unique(ratio[is_rough])]
    assert means == pytest.approx([1] * 5, abs=0.06)


@pytest.mark.parametrize("name", ["oregon", "princeton"])
def test_the_smooth_curve_follows_mckeons_measurements(name):
    reynolds, f = measured(f"mckeon-2004/ff_{name}.csv")
    is_turbulent = reynolds > 4000
    assert is_turbulent.sum() > 15
    assert physics.colebrook(reynolds[is_turbulent]) == pytest.approx(f[is_turbulent], rel=0.05)


def test_nikuradses_curve_dips_between_its_smooth_and_rough_limits():
    f = physics.nikuradse(np.geomspace(4e3, 1e8, 200), 1 / 1014)
    assert f[0] == pytest.approx(friction.Clamond(4e3, 0), rel=0.02)
    assert f[-1] == pytest.approx((2 * math.log10(507) + 1.74) ** -2)
    assert f.min() < 0.93 * f[-1]


@pytest.mark.parametrize(
    ("reynolds", "roughness", "region"),
    [
        (1999, 0.01, "I"),
        (4000, 0, "II"),
        (1e7, -1e-4, "III"),
        (1e5, 1e-4, "III"),
        (1e5, 2e-4, "IV"),
        (9.9e4, 0.01, "IV"),
        (1.02e5, 0.01, "V"),
    ],
)
def test_regions(reynolds, roughness, region):
    assert physics.nikuradse_region(reynolds, roughness) == region


@pytest.mark.parametrize(
    ("function", "arguments"),
    [
        (physics.colebrook, (math.nan,)),
        (physics.colebrook, ([1e5, math.nan],)),
        (physics.colebrook, ([1e5, 1],)),
        (physics.colebrook, (1e5, -1e-4)),
        (physics.friction_factor, (0,)),
        (physics.fully_rough, (0,)),
        (physics.relative_roughness, (-0.02, 1e5)),
        (physics.nikuradse, (1e5, 0)),
        (physics.flow_regime, (-1,)),
    ],
)
def test_arguments_outside_the_domain_are_refused(function, arguments):
    with pytest.raises(InputError, match="must be"):
        function(*arguments)
