from dataclasses import replace

import pytest
from validation import BENCHES, misread, off_line, tap_rates

import labreduce

CLEAN = labreduce.simulate(seed=1)


def warnings(experiment, code):
    found = labreduce.reduce(experiment).to_dict(lang="en")["warnings"]
    assert all(warning["message"] for warning in labreduce.reduce(experiment).to_dict(lang="pt")["warnings"])
    return [warning for warning in found if warning["code"] == code]


def each_run(experiment, change, only=None):
    runs = (replace(run, **change(run)) if only in (None, run.position) else run for run in experiment.runs)
    return replace(experiment, runs=tuple(runs))


def test_a_clean_bench_raises_nothing():
    assert labreduce.reduce(CLEAN).warnings == ()


def test_few_false_alarms_and_few_misses():
    rates = tap_rates(360, BENCHES["contraction, even taps"])
    assert rates["false alarms"] <= 0.03
    assert min(rates[f"caught at tap {tap}"] for tap in range(1, 7)) > 0.95
    assert rates["right tap named"] > 0.9


@pytest.mark.parametrize("tap", range(1, 7))
def test_a_tap_that_is_off_in_every_run_is_reported_once(tap):
    assert [(finding.run, finding.tap) for finding in off_line(misread(CLEAN, None, tap, 0.03))] == [
        (None, tap)
    ]


def test_a_slip_shows_through_a_steady_error():
    found = off_line(misread(misread(CLEAN, None, 2, 0.02), 4, 3, -0.05))
    assert [(finding.run, finding.tap) for finding in found] == [(None, 2), (4, 3)]


def test_several_slips_are_not_taken_for_noise():
    found = off_line(misread(misread(misread(CLEAN, 1, 2, 0.03), 3, 6, 0.09), 5, 1, -0.04))
    assert [(finding.run, finding.tap) for finding in found] == [(1, 2), (3, 6), (5, 1)]


def test_a_single_run_cannot_name_the_tap():
    assert [finding.tap for finding in off_line(misread(labreduce.simulate(seed=1, runs=1), 1, 2, 0.03))] == [
        None
    ]


@pytest.mark.parametrize("seed", range(8))
def test_noise_throughout_gets_one_note(seed):
    noisy = labreduce.simulate(seed=seed, uncertainties={"head": 0.005})
    assert not warnings(noisy, "uncertainty-too-small")
    unstated = replace(noisy, uncertainties={})
    assert len(warnings(unstated, "uncertainty-too-small")) == 1
    assert not off_line(unstated)


@pytest.mark.parametrize("roughness", [0, 0.15e-3])
@pytest.mark.parametrize(
    ("slip", "cause"),
    [
        (lambda e: replace(e, pipes=tuple(replace(p, diameter=p.diameter / 2) for p in e.pipes)), "radius"),
        (lambda e: replace(e, pipes=(replace(e.pipes[0], diameter=0.019), e.pipes[1])), "radius"),
        (lambda e: each_run(e, lambda run: {"times": (run.times[0] / 60,)}), "in minutes"),
        (
            lambda e: each_run(e, lambda run: {"readings": tuple(h / 10 for h in run.readings)}),
            "in cm, not mm",
        ),
        (
            lambda e: each_run(e, lambda run: {"readings": tuple(h * 10 for h in run.readings)}),
            "in mm, not cm",
        ),
    ],
)
def test_implausible_friction_names_the_slip(slip, cause, roughness):
    assert (
        cause
        in warnings(slip(labreduce.simulate(seed=1, roughness=roughness)), "implausible-friction")[0][
            "message"
        ]
    )


def test_a_mistyped_time_is_caught():
    mistyped = each_run(CLEAN, lambda run: {"times": (run.times[0] + 20,)}, only=2)
    assert [warning["run"] for warning in warnings(mistyped, "run-off-trend")] == [2]


def test_rising_head():
    backwards = each_run(CLEAN, lambda run: {"readings": run.readings[2::-1] + run.readings[3:]}, only=2)
    assert [(w["run"], w["pipe"]) for w in warnings(backwards, "head-rises-downstream")] == [(2, 1)]


def test_negative_singular_loss():
    lifted = each_run(
        CLEAN, lambda run: {"readings": (*run.readings[:3], *(h + 0.1 for h in run.readings[3:]))}, only=4
    )
    assert [warning["run"] for warning in warnings(lifted, "negative-singular-loss")] == [4]


def test_short_collection():
    short = each_run(CLEAN, lambda run: {"final_mass": run.initial_mass + 40}, only=3)
    assert not warnings(short, "short-collection")
    assert [
        warning["run"] for warning in warnings(replace(short, tank_capacity=100), "short-collection")
    ] == [3]


def test_tap_in_the_entrance_length():
    near = labreduce.simulate(seed=1, positions=(0.3, 1.2, 2.1, 2.8, 3.6, 4.4))
    assert [warning["tap"] for warning in warnings(near, "tap-in-entrance-region")] == [4]
