"""The bench page as a student uses it, in Chromium."""

import re

import pdfplumber
import pytest
from playwright.sync_api import expect, sync_playwright
from support import SAMPLES, chromium

expect.set_options(timeout=30_000)

BENCH = ["23,4", "38,1", "25.4", "2,5", "0,3", "1,2", "2,1", "3,5", "4,2", "4,9"]
RUNS = [
    ["8,2", "92,5", "62,85", "1835", "1786", "1734", "827", "499", "167"],
    ["7,8", "85,3", "1:07,77", "1755", "1719", "1680", "1020", "780", "538"],
]
FIRST_F = "0.03329"  # of pipe 2 in the first run, in contraction.expected.json


@pytest.fixture(scope="module")
def browser():
    program = chromium()
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program)


@pytest.fixture
def page(browser, server):
    """An empty page in English. A script error, or a request to anywhere else, fails the test."""
    context = browser.new_context(locale="en-GB", viewport={"width": 1366, "height": 768})
    page, faults = context.new_page(), []
    page.on("pageerror", lambda error: faults.append(error))
    page.on("request", lambda r: re.match(r"http://127\.0\.0\.1:|data:|blob:", r.url) or faults.append(r.url))
    page.goto(server.url)
    yield page
    context.close()
    assert not faults


def cell(page, run, column):
    return page.get_by_label(f"Run {run}, {column}")


def type_in(page, values):
    for typed in values:
        page.keyboard.type(typed)
        page.keyboard.press("Enter")


def type_a_run(page):
    page.get_by_label("Water temperature").click()
    type_in(page, BENCH + RUNS[0])
    expect(page.locator("#results")).to_contain_text(FIRST_F)


def paste(target, rows):
    target.evaluate(
        """(element, text) => {
            const clipboardData = new DataTransfer();
            clipboardData.setData("text/plain", text);
            element.dispatchEvent(new ClipboardEvent("paste", {clipboardData, bubbles: true}));
        }""",
        "".join("\t".join(row) + "\r\n" for row in rows),
    )


def test_type_a_run_reload_and_download_the_pdf(page):
    type_a_run(page)
    for picture in ("grade lines of run 1", "Moody chart"):
        assert (
            page.get_by_alt_text(picture).evaluate("image => image.decode().then(() => image.naturalWidth)")
            > 500
        )
    type_in(page, RUNS[1][:2])
    page.keyboard.type("67")
    page.reload()
    expect(cell(page, 2, "Time")).to_have_value("67")
    expect(page.locator("#results")).to_contain_text(FIRST_F)
    expect(page.locator("#left-out")).to_contain_text("Run 2 is incomplete")
    with page.expect_download() as download:
        page.get_by_role("button", name="Report (PDF)").click()
    assert download.value.suggested_filename == "report.pdf"
    with pdfplumber.open(download.value.path()) as pdf:
        assert any(FIRST_F in sheet.extract_text() for sheet in pdf.pages)


def test_a_misread_tap_is_marked_until_it_is_mended(page):
    page.locator("#file").set_input_files(SAMPLES / "faulty" / "misread-tap.xlsx")
    expect(page.locator("[data-mark] input")).to_have_attribute("aria-label", "Run 3, h5 (mm)")
    expect(cell(page, 3, "h5")).to_have_accessible_description(re.compile("piezometer 5 reads about"))
    expect(page.locator("#messages")).not_to_contain_text("--exclude")
    page.get_by_role("button", name="Go to the cell").click()
    page.keyboard.press("Control+a")
    type_in(page, ["982"])
    expect(page.locator("[data-mark]")).to_have_count(0)
    expect(page.locator("#grid").get_by_role("img", name="Complete")).to_have_count(6)


def test_paste_from_excel_and_move_by_the_arrows(page):
    paste(page.get_by_label("Water temperature"), [[typed] for typed in BENCH])
    paste(cell(page, 1, "h1"), RUNS)
    expect(page.locator("#toast")).to_contain_text("Nothing was pasted")
    paste(cell(page, 1, "Initial mass"), RUNS)
    expect(page.locator("#table")).to_contain_text("1.1465")
    cell(page, 1, "Time").click()
    for key in ("ArrowDown", "ArrowRight", "ArrowRight", "ArrowUp", "ArrowLeft"):
        page.keyboard.press(key)
    expect(cell(page, 1, "h1")).to_be_focused()
    page.get_by_role("button", name="Undo").click()
    expect(cell(page, 1, "h1")).to_have_value("")


def test_a_paste_with_headers_is_read_by_them(page):
    paste(page.get_by_label("Water temperature"), [BENCH])
    header = ["Time (s)", "Initial mass (kg)", "Final mass (kg)", *(f"h{n} (cm)" for n in range(1, 7))]
    run = ["62,85", "8,2", "92,5", "183,5", "178,6", "173,4", "82,7", "49,9", "16,7"]
    paste(cell(page, 1, "Initial mass"), [header, run])
    expect(page.locator("#results")).to_contain_text(FIRST_F)
    expect(cell(page, 1, "h1 (cm)")).to_have_value("183.5")


def test_a_dropped_sheet_that_lacks_a_fact_is_mended_on_the_page(page):
    page.evaluate(
        """bytes => {
            const dataTransfer = new DataTransfer();
            dataTransfer.items.add(new File([new Uint8Array(bytes)], "grupo.xlsx"));
            document.body.dispatchEvent(new DragEvent("drop", {dataTransfer, bubbles: true}));
        }""",
        list((SAMPLES / "faulty" / "no-temperature.xlsx").read_bytes()),
    )
    expect(page.get_by_role("dialog")).to_contain_text("temperature is missing")
    page.get_by_label("Missing facts").fill("Temperature = 23,4 °C")
    page.get_by_role("button", name="Try again").click()
    expect(page.locator("#results")).to_contain_text(FIRST_F)


def test_another_kind_of_bench_changes_the_form(page):
    page.get_by_text("A different bench?").click()
    page.locator("#pipes").select_option("1")
    page.get_by_label("Flow measured by").select_option(label="Flow rate (L/min)")
    page.get_by_label("Loss measured").select_option(label="Over a length")
    expect(page.locator("#grid tr[data-row='0'] input")).to_have_count(2)
    page.get_by_label("Water temperature").click()
    type_in(page, ["20", "30", "2", "60", "200"])
    expect(page.locator("#results")).to_contain_text("0.0293")  # 0.1 · 0.03 · 2 · 9.79 / 1.41471²


def test_typing_outlives_a_stopped_server(page, start_server):
    own = start_server()
    page.goto(own.url)
    type_a_run(page)
    own.stop()
    type_in(page, RUNS[1])
    expect(page.get_by_role("alert")).to_contain_text("not answering")
    start_server(own.port)
    expect(page.locator("#table")).to_contain_text("1.1465")
    expect(page.get_by_role("alert")).to_be_hidden()


def test_users_text_stays_text(page):
    words = "<b>x</b> $a_b_c$"
    type_a_run(page)
    paste(cell(page, 1, "Initial mass"), [[words, *RUNS[0]], ["2", words, *RUNS[1][1:]]])
    for part in ("#messages", "#table", "#tabs", "#grid"):
        expect(page.locator(part)).to_contain_text(words)
        expect(page.locator(f"{part} b")).to_have_count(0)


def test_portuguese_fits_a_phone_and_every_control_has_a_label(page):
    page.set_viewport_size({"width": 360, "height": 740})
    page.get_by_role("button", name="Load the example").click()
    expect(page.get_by_text("simulated data")).to_be_visible()
    page.get_by_role("link", name="Português").click()
    expect(page.locator("#results")).to_contain_text(re.compile(r"0,0\d+ ± 0,0"))
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    unlabelled = "controls => controls.filter(c => !c.labels.length && !c.ariaLabel).length"
    assert page.locator("input, select, textarea").evaluate_all(unlabelled) == 0
