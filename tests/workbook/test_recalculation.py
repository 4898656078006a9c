"""LibreOffice, calculating from the formulas alone, must get what labreduce gets."""

from functools import cache

import openpyxl
import pytest
from support import convert
from workbook.kinds import KINDS, beside, find, load, under

import labreduce
from labreduce._workbook import export

#: The cells that each kind has changed, under a column's heading (in run 2) or beside a fact's label.
EDITS = {
    "contraction": {"h5 (mm)": 700, "Final mass (kg)": 91.0, "Water temperature (°C)": 30.5, "x2 (m)": 1.25},
    "expansion": {"h2 (mm)": None, "g (m/s²)": 9.81, "α": 1.1, "ρ (kg/m³)": 1000, "μ (Pa·s)": 0.001},
    "rough": {"D1 (mm)": 28, "D2 (mm)": 30},
    "smooth": {"Time (s)": 2500},
    "left-out": {"h1 (mm)": 1771},
    "own-temperatures": {"Temperature (°C)": None},
    "volume-timed-thrice": {"Time 3 (s)": 75},
    "pressure-drop": {"Pressure drop (Pa)": 5000, "L (m)": 2.9},
}


def near(value, tolerance=1e-9):
    return value if isinstance(value, str) else pytest.approx(value, rel=tolerance, abs=1e-13)


@cache
def exported(kind):
    return export(labreduce.reduce(KINDS[kind]), "en")


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """Hold every workbook as LibreOffice recalculated it. Saving through openpyxl drops the stored values."""
    folder = tmp_path_factory.mktemp("workbooks")
    for kind in KINDS:
        book = load(exported(kind))
        book.save(folder / f"{kind}.xlsx")
        for label, value in EDITS.get(kind, {}).items():
            cell = find(book["Data"], label)
            (cell.offset(0, 1) if cell.column == 1 else cell.offset(2, 0)).value = value
        if kind in EDITS:
            book.save(folder / f"{kind}-edited.xlsx")
    convert(sorted(folder.glob("*.xlsx")), "xlsx", folder / "recalculated")
    return folder / "recalculated"


@pytest.mark.parametrize("kind", KINDS)
def test_every_formula_gives_its_stored_value(folder, kind):
    stored = load(exported(kind), data_only=True)
    recalculated = openpyxl.load_workbook(folder / f"{kind}.xlsx", data_only=True)
    for sheet in stored:
        for cell in (cell for row in sheet.iter_rows() for cell in row if cell.value is not None):
            got, where = recalculated[sheet.title][cell.coordinate].value, (sheet.title, cell.coordinate)
            # Only Colebrook's f, which is found by substitution, is not exact.
            exact = sheet.title == "Results"
            assert got == near(cell.value, 1e-9 if exact else 1e-6), where
            assert cell.data_type != "e" or (kind, sheet.title) == ("rising-head", "Chart data"), where


@pytest.mark.parametrize("kind", EDITS)
def test_an_edited_workbook_agrees_with_labreduce_on_the_edited_data(folder, kind):
    path = folder / f"{kind}-edited.xlsx"
    sheet = openpyxl.load_workbook(path, data_only=True)["Results"]
    expected = labreduce.reduce(labreduce.read(path)).to_dict()
    assert expected["runs"] != labreduce.reduce(KINDS[kind]).to_dict()["runs"]
    runs = expected["runs"]

    def agree(heading, quantities, scale=1):
        values = [q["value"] * scale if isinstance(q, dict) else q or "—" for q in quantities]
        assert under(sheet, heading, len(values)) == [near(value) for value in values], heading

    assert beside(sheet, "ρ (kg/m³)").value == pytest.approx(expected["water"]["density"]["value"])
    assert beside(sheet, "μ (Pa·s)").value == pytest.approx(expected["water"]["viscosity"]["value"])
    agree("Q (L/s)", [run["flow_rate"] for run in runs], 1000)
    for p, pipe in enumerate(expected["pipes"]):
        n, flows = p + 1 if len(expected["pipes"]) > 1 else "", [run["pipes"][p] for run in runs]
        agree(f"V{n} (m/s)", [flow["velocity"] for flow in flows])
        agree(f"Re{n}", [flow["reynolds"] for flow in flows])
        agree(f"h'L{n} (m/m)", [flow["head_loss_gradient"] for flow in flows])
        agree(f"f{n}", [flow["friction_factor"] for flow in flows])
        summary = [pipe["relative_roughness"][key] for key in ("mean", "std")]
        agree(f"ε/D {n}".strip(), [flow["relative_roughness"] for flow in flows] + summary)
    if expected["singularities"]:
        agree("hs (m)", [run["singularities"][0]["head_loss"] for run in runs])
        agree("Ks", [run["singularities"][0]["loss_coefficient"] for run in runs])
    assert "out of date" in sheet["A3"].value
