import json
import math
import re
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from report.benches import EXPANSION, HOSTILE, document, exact, following, table, words
from support import SAMPLES, real

import labreduce
from labreduce._experiment.instruments import DEFAULTS
from labreduce._experiment.model import Uncertainty
from labreduce._report.document import Box, Equation, Figure, Heading, Table, walk
from labreduce._report.equations import parse
from labreduce._report.html import to_html
from labreduce._report.markup import compose, phrase, plain


@st.composite
def experiments(draw):
    """Draw any kind of bench that the model holds, with readings from sound to absurd."""
    scale = draw(st.sampled_from([1, 1, 0.1, 0.02]))
    bench = labreduce.simulate(
        seed=draw(st.integers(0, 99)),
        diameters=draw(st.sampled_from([(0.0381, 0.0254), (0.0254, 0.0381), (0.03, 0.029), (0.02,)])),
        roughness=draw(st.sampled_from([0, 1.5e-4, 1.5e-3])),
        flow_range=(0.4e-3 * scale, 1.3e-3 * draw(st.sampled_from([scale, 1]))),
        runs=draw(st.sampled_from([1, 2, 4, 9])),
    )
    flow = draw(st.sampled_from(["weighings", "net_mass", "volume", "flow_rate", "velocity"]))
    gauge = draw(st.sampled_from(["heads", "pressures", "loss", "drop"]))
    factor = draw(st.sampled_from([1, 1, 1, 0.8, 10, 0, -1])) * (
        9770 if gauge in ("pressures", "drop") else 1
    )
    water = draw(st.sampled_from(["shared", "own", "density", "both", "only given"]))
    runs = []
    for run in bench.runs:
        mass, readings = run.collected_mass, tuple(factor * h for h in run.readings)
        amount = {"net_mass": mass, "volume": mass / 998, "flow_rate": mass / 998 / run.times[0]}
        amount["velocity"] = amount["flow_rate"] / (math.pi * bench.pipes[0].diameter ** 2 / 4)
        if flow != "weighings":
            times = run.times * 2 if flow in ("net_mass", "volume") else ()
            run = replace(run, initial_mass=None, final_mass=None, times=times, **{flow: amount[flow]})
        losses = (readings[0] - readings[2], readings[3] - readings[5])[: len(bench.pipes)]
        read = {"losses": losses, "readings": ()} if gauge in ("loss", "drop") else {"readings": readings}
        runs.append(replace(run, temperature=20.0 + run.position if water == "own" else None, **read))
    if gauge in ("loss", "drop"):
        pipes = [replace(pipe, taps=(), length=1.6, is_pressure=gauge == "drop") for pipe in bench.pipes]
        bench = replace(bench, singularity_position=None)
    else:
        tap = {"is_pressure": gauge == "pressures", "zero": draw(st.sampled_from([None, 0.5]))}
        pipes = [replace(pipe, taps=tuple(replace(t, **tap) for t in pipe.taps)) for pipe in bench.pipes]
    exactly = draw(st.sets(st.sampled_from(list(DEFAULTS))) | st.just(set(DEFAULTS)) | st.just(set()))
    return replace(
        bench,
        pipes=tuple(pipes),
        runs=tuple(runs),
        temperature=None if water in ("own", "only given") else bench.temperature,
        density=None if water in ("shared", "own") else 998.0,
        viscosity=1e-3 if water in ("both", "only given") else None,
        alpha=draw(st.sampled_from([1.0, 1.06, 2.0])),
        literature_k=draw(st.sampled_from([None, 0.3])),
        uncertainties={name: Uncertainty(0) for name in exactly},
    )


def calculate(node):
    """Return what a pupil with a calculator makes of a formula of numbers."""
    parts = [calculate(part) for part in node.parts]
    forms = {"frac": "(({})/({}))", "sup": "(({})**({}))", "sqrt": "(({})**0.5)", "fence": "({})"}
    if node.kind in forms:
        return forms[node.kind].format(*parts)
    if node.kind == "row":
        return "(" + "".join(parts).replace(")(", ")*(") + ")"
    leaf = node.text.replace("−", "-").replace("×", "*").replace("π", str(math.pi))
    return {"operator": leaf, "text": ""}.get(node.kind, f"({leaf})")


def assert_arithmetic_holds(report):
    worked = [block.source for block in report.blocks if isinstance(block, Equation) and not block.label]
    sums = [
        formula.split("=")[1:]
        for source in worked
        for formula in source.split(";")
        if formula.count("=") == 2
    ]
    assert len(sums) >= 4
    for sides in sums:
        working, result = (eval(calculate(parse(side, "en"))) for side in sides)
        digits = 0.05 if sides[0].startswith(" 10^(-3) sqrt") else 3e-3
        assert working == pytest.approx(result, rel=digits, abs=2e-6 if "3.7" in sides[0] else 1e-9), sides


@settings(max_examples=80)
@given(experiments(), st.sampled_from(["pt", "en"]), st.booleans())
def test_every_kind_of_experiment_gets_a_whole_and_clean_report(experiment, lang, commentary):
    report = document(experiment, lang, commentary=commentary)
    text = words(report)
    assert not re.search(r"\b(nan|inf|None)\b|[{}$*~\\]|\[[#@]| [,.]\s|\S\.\.", text)
    assert len(re.findall(r"(?:Question|Questão) \d", text)) == 8
    numbered = [
        block.label for block in walk(report.blocks) if isinstance(block, Table | Figure) and block.label
    ]
    assert len(set(numbered)) == len(numbered)
    assert to_html(report).count(b"<math") >= 10


@pytest.mark.parametrize(
    "bench",
    [exact(), replace(exact(**EXPANSION), alpha=1.1), exact(diameters=(0.03,)), following(lambda re: 0.03)]
    + [labreduce.read(SAMPLES / name) for name in ("contraction.xlsx", "faulty/one-reading-missing.xlsx")],
)
def test_a_calculator_reproduces_each_step_of_the_worked_run(bench):
    assert_arithmetic_holds(document(bench))


@pytest.mark.parametrize("name", ["contraction.xlsx", "expansion.csv", "smooth-pipes.xlsx"])
def test_the_tables_print_the_expected_results(name):
    expected = json.loads((SAMPLES / name).with_suffix(".expected.json").read_text(encoding="utf-8"))["runs"]
    report = document(labreduce.read(SAMPLES / name), "pt")
    columns = {
        ("flow", 1, 1e3): [run["flow_rate"] for run in expected],
        ("flow", 5, 1): [run["pipes"][1]["reynolds"] for run in expected],
        ("losses", 3, 1): [run["pipes"][0]["friction_factor"] for run in expected],
        ("singular-losses", 2, 1): [run["singularities"][0]["loss_coefficient"] for run in expected],
        ("roughness", 2, 1e3): [run["pipes"][1]["relative_roughness"] for run in expected],
    }
    for (label, column, scale), quantities in columns.items():
        for row, quantity in zip(table(report, label)[1:], quantities, strict=False):
            assert "." not in row[column]
            printed = [
                float(part) / scale for part in row[column].replace(",", ".").replace("−", "-").split("±")
            ]
            assert printed == pytest.approx([quantity["value"], quantity["u"]], abs=0.08 * quantity["u"])


def test_the_data_section_shows_what_was_read_assumed_and_left_out():
    path = SAMPLES / "class" / "grupo-01.xlsx"
    report = document(labreduce.read(path, exclude=["2", "3:5"], facts={"Uncertainty of time": "0.35 s"}))
    readings = table(report, "readings")
    assert readings[1] == ["1", "6.3", "90.7", "62.30", "1834", "1796", "1732", "730", "492", "66"]
    assert (readings[2][0], readings[2][8]) == ("3", "—")
    assert "leave out run 2 and the reading of tap 5 in run 3" in words(report, "Summary")
    assert ["Uncertainty of time (s)", "0.35", "stated"] in table(report, "instruments")
    assert ["Uncertainty of mass (kg)", "0.1", "assumed"] in table(report, "instruments")


def test_a_students_own_values_stand_beside_ours():
    bench = replace(exact(temperature=20), density=1000.0, literature_k=0.35, literature_source=HOSTILE)
    report = document(bench)
    assert table(report, "water")[1] == [
        "Density ρ (kg/m³)",
        "1000",
        "the correlation gives 998.21 ± 0.10; a difference of +0.18%",
    ]
    assert table(report, "literature")[-1][::2] == [f"{HOSTILE} (cited in the sheet)", "0.350"]
    assert HOSTILE in words(report, "References")


@pytest.mark.parametrize("commentary", [True, False])
def test_the_references_are_those_cited(commentary):
    report = document(exact(**EXPANSION), commentary=commentary)
    listed = words(report, "References")
    body = words(report).replace(listed, "")
    for name in ("Blasius", "Crane", "Crowe", "Idelchik", "Moody", "Tanaka", "JCGM 101"):
        assert (name in body) == (name in listed)


@pytest.mark.parametrize(("bench", "option"), [(exact(), False), (replace(exact(), commentary=False), True)])
def test_the_student_or_the_instructor_can_turn_the_discussion_off(bench, option):
    report = document(bench, commentary=option)
    assert {block.title for block in report.blocks if isinstance(block, Box)} == {"For the group to discuss"}
    assert "is compatible with" not in words(report)
    assert table(report, "roughness") == table(document(exact()), "roughness")


def test_every_run_has_its_graph_and_many_go_to_an_appendix():
    blocks = document(exact(runs=12)).blocks
    graphs = [i for i, block in enumerate(blocks) if isinstance(block, Figure) and "grade" in block.label]
    appendix = blocks.index(Heading("Appendix – Grade lines of the other runs"))
    assert (len(graphs), sum(i > appendix for i in graphs)) == (12, 11)


def test_real_laminar_measurements_are_called_laminar():
    report = document(labreduce.read(real("usp-laminar.csv")), "pt")
    assert "Escoamento laminar" in words(report, "Resumo")
    assert "não se aplica" in words(report, "Questão 4")
    assert "região I em todas as medidas" in words(report, "Questão 5")


def test_real_measurements_below_the_smooth_curve_are_said_to_be():
    report = document(labreduce.read(real("smooth-11mm.csv")))
    assert "a systematic error is likely" in words(report, "Summary")
    assert "84% to 90% of its value" in words(report, "Question 5")
    assert table(report, "readings")[:2] == [
        ["Run", "Q (L/min)", "Temperature (°C)", "Pressure drop (mmHg)"],
        ["1", "8", "27.6", "20.1"],
    ]


@given(st.text(st.sampled_from("\\*$~[]#@{}_^a ") | st.characters(categories=["L", "N", "P", "S"])))
def test_any_text_stays_itself_inside_a_sentence(text):
    sentence = compose([phrase("en", "report.q6.sources.given", source=text), text], "|")
    assert plain(sentence) == "|".join(filter(None, [f"{text} (cited in the sheet)", text]))
