"""The export's native charts, for questions 2b, 3, 5 and 6. They follow the cells that they draw."""

from typing import Any

from labreduce._experiment.quantities import value
from labreduce._experiment.results import Results
from labreduce._workbook.book import GREY, NAVY, Sheet, legible
from labreduce._workbook.calculator import Calculator
from labreduce._workbook.plotted import MAX_RUN_CHARTS, PlottedSheet, decades
from labreduce.physics._flow import TURBULENT_LIMIT
from labreduce.physics._friction import wall_state

#: A chart's room, in columns of 64 pixels and rows of 20. Two stand side by side.
_COLUMNS, _ROWS = 8, 18
_ROWS_A_PAGE = 4
WIDTHS = [8.43] * 2 * _COLUMNS

# Okabe and Ito's colours. Series differ in marker or dash too, for print in grey.
_BLUE, _ORANGE = "#005A96", "#D55E00"
_MARKERS = (
    {"type": "circle", "size": 6, "border": {"color": _BLUE}, "fill": {"color": _BLUE}},
    {"type": "square", "size": 6, "border": {"color": _ORANGE}, "fill": {"color": _ORANGE}},
)
_STROKES = (
    (_BLUE, "solid"),
    (_ORANGE, "dash"),
    ("#009E73", "dash_dot"),
    ("#CC79A7", "long_dash"),
    ("#000000", "round_dot"),
)


def _stroke(n: int) -> dict[str, Any]:
    colour, dash = _STROKES[n % len(_STROKES)]
    return {"color": colour, "dash_type": dash, "width": 1.25}


def _dots(n: int) -> dict[str, Any]:
    return {"marker": _MARKERS[n], "line": {"none": True}}


def _curve(n: int) -> dict[str, Any]:
    return {"marker": {"type": "none"}, "line": _stroke(n)}


class Charts:
    def __init__(self, calculator: Calculator, sheet: Sheet, results: Results, plotted: PlottedSheet) -> None:
        self.calculator, self.results, self.plotted = calculator, results, plotted
        self.book, self.say = calculator.book, calculator.book.say
        self.pipes = plotted.names
        charts = [self.head_loss(), self.friction()]
        if results.loss_coefficient:
            charts.append(self.loss_coefficient())
        if results.experiment.taps:
            charts += map(self.grade_lines, range(min(len(results.runs), MAX_RUN_CHARTS)))
            if len(results.runs) > MAX_RUN_CHARTS:
                sheet.note(self.say("charts.first_runs", count=MAX_RUN_CHARTS))
        for n, (chart, title) in enumerate(charts):
            row, column = sheet.row + n // 2 * _ROWS, n % 2 * _COLUMNS
            sheet.xlsx.insert_chart(row, column, chart, {"description": title})
        bottom = sheet.row + (len(charts) + 1) // 2 * _ROWS
        sheet.xlsx.set_print_scale(64)  # fitting to the page would undo the breaks
        sheet.xlsx.print_area(0, 0, bottom - 1, sheet.last)
        sheet.xlsx.set_h_pagebreaks([*range(sheet.row, bottom, _ROWS * _ROWS_A_PAGE)][1:])

    def new(self, title: str, x: str, y: str, **scales: dict[str, Any]) -> tuple[Any, str]:
        """Return an empty scatter chart and its title. `scales` may hold `x_scale` and `y_scale`."""
        chart = self.book.xlsx.add_chart({"type": "scatter", "subtype": "straight_with_markers"})
        chart.set_size({"width": 64 * _COLUMNS - 8, "height": 20 * _ROWS - 8})
        chart.set_title({"name": title, "name_font": {"size": 11, "color": NAVY}})
        chart.set_legend({"position": "bottom", "font": {"size": 9}})
        for set_axis, name, scale in ((chart.set_x_axis, x, "x_scale"), (chart.set_y_axis, y, "y_scale")):
            axis = {
                "name": self.say(f"charts.axes.{name}"),
                "name_font": {"size": 10, "bold": False},
                "num_format": "General",
                "label_position": "low",
                "crossing": "min",
                "line": {"color": GREY},
                "major_gridlines": {"visible": True, "line": {"color": "#D9DDE2"}},
            }
            set_axis(axis | scales.get(scale, {}))
        return chart, title

    def column(self, name: str) -> str:
        return self.calculator.resolve(f"{{{name}[]}}")

    def series(self, name: str, x: str, y: str, look: dict[str, Any], u: str = "") -> dict[str, Any]:
        series = {"name": name, "categories": self.column(x), "values": self.column(y)} | look
        if u:
            cells, sigmas = self.column(u), self.calculator.shown(u)
            bars = {"plus_values": cells, "minus_values": cells, "plus_data": sigmas, "minus_data": sigmas}
            series["y_error_bars"] = {"type": "custom", "line": {"color": GREY}} | bars
        return series

    def head_loss(self) -> tuple[Any, str]:
        chart, title = self.new(self.say("charts.head_loss"), "flow_rate", "gradient")
        for p, name in enumerate(self.pipes):
            chart.add_series(self.series(name, "Q", f"hL{p}", _dots(p), f"u_hL{p}"))
        for p in range(len(self.pipes)):
            if f"fit{p}" in self.calculator.places:
                name = self.calculator.resolve(f"{{fit_name{p}}}")
                chart.add_series(self.series(name, "fit_x", f"fit{p}", _curve(p)))
        return chart, title

    def friction(self) -> tuple[Any, str]:
        def logarithmic(low: float, high: float) -> dict[str, Any]:
            fine = {"visible": True, "line": {"color": "#ECEEF1"}}
            return {"log_base": 10, "min": low, "max": high, "minor_gridlines": fine}

        flows = [pipe for run in self.results.runs for pipe in run.pipes]
        factors = [f for flow in flows if (f := value(flow.friction_factor)) > 1e-6]
        smoothest = wall_state(max(TURBULENT_LIMIT, *(value(flow.reynolds) for flow in flows)), 0.0)[0]
        x, y = logarithmic(*self.plotted.reynolds), logarithmic(*decades([*factors, smoothest]))
        chart, title = self.new(self.say("charts.friction"), "reynolds", "friction", x_scale=x, y_scale=y)
        for p, name in enumerate(self.pipes):
            chart.add_series(self.series(name, f"Re{p}", f"log_f{p}", _dots(p), f"u_f{p}"))
        for p, summary in enumerate(self.results.roughness):
            if summary:
                name = self.calculator.resolve(f"{{curve_name{p}}}")
                chart.add_series(self.series(name, "curve_x", f"curve{p}", _curve(p)))
        chart.add_series(self.series(self.say("charts.smooth"), "curve_x", "curve_smooth", _curve(4)))
        if "laminar_x" in self.calculator.places:
            chart.add_series(self.series(self.say("charts.laminar"), "laminar_x", "laminar_y", _curve(2)))
        return chart, title

    def loss_coefficient(self) -> tuple[Any, str]:
        chart, title = self.new(self.say("charts.loss_coefficient"), "smaller_reynolds", "loss_coefficient")
        chart.add_series(self.series(self.say("charts.measured"), "small_Re", "Ks", _dots(0), "u_Ks"))
        for n, source in enumerate(self.plotted.sources):
            chart.add_series(self.series(source, "source_x", f"source{n}", _curve(n + 1)))
        return chart, title

    def grade_lines(self, run: int) -> tuple[Any, str]:
        # XlsxWriter would take a title with "!" in it for a reference to a cell.
        label = legible(self.results.runs[run].run.label)[:60].replace("!", "!\N{ZERO WIDTH SPACE}")
        chart, title = self.new(self.say("charts.grade_lines", label=label), "position", "head")
        taps = len(self.results.experiment.taps)
        for kind, count, look in (("end", 2 * len(self.pipes), _curve), ("dot", taps, _dots)):
            for n, line in enumerate(("hgl", "egl")):
                x, y = (
                    self.calculator.resolve(f"{{{kind}_{name}0:{kind}_{name}{count - 1}}}", run)
                    for name in ("x", line)
                )
                name = self.say(f"charts.{kind}_{line}")
                chart.add_series({"name": name, "categories": x, "values": y} | look(n))
        return chart, title
