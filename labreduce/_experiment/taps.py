"""Readings that are off their pipe's straight line, and which tap is to blame.

Three taps show that one is off, but not which: any two lie on a line. The other runs tell, since
a wrong end reading also bends the smooth trend of the gradient with the flow rate, and a wrong
middle one does not.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from labreduce._experiment.model import Finding
from labreduce._experiment.quantities import sigma, value
from labreduce._experiment.results import Results
from labreduce._locale import Message
from labreduce.physics._flow import LAMINAR_LIMIT, TURBULENT_LIMIT

Array = NDArray[np.floating[Any]]

# In standard uncertainties, for a sheet of twelve lines. `docs/validation.md` has the rates that they give.
_OFF_ALONE = 3.4  # from the line
_OFF_WITH_TREND = (1.5, 3.8)  # from the line, and from the line and the trend together
_OFF_WHEN_NOISY = 4.5
_OFF_IN_EVERY_RUN = 2.5
_TREND_SLACK = 0.003  # by how much a real gradient may leave a power law


@dataclass
class _Line:
    """One pipe's readings in one run. Vectors have one item per tap that was read."""

    run: int  #: index into `Results.runs`
    pipe: int
    taps: list[int]  #: indices into `Experiment.taps`
    residuals: Array  #: m
    sigma: float  #: of one reading, with the share of its position
    freedom: Array  #: how much of an error at each tap is left in its residual
    pull: Array  #: by how much an error at each tap moves the gradient
    gradient: float
    flow: float
    flow_error: float  #: relative
    regime: int

    @property
    def z(self) -> Array:
        return self.residuals / (self.sigma * np.sqrt(self.freedom))

    @property
    def worst(self) -> float:
        return float(np.abs(self.z).max())

    def trace(self, t: int) -> Array:
        """Return the residuals that an error of 1 at the t-th tap leaves."""
        n = len(self.taps)
        return np.eye(n)[t] - 1 / n - self.pull * self.pull[t] / (self.pull @ self.pull)


def _lines(results: Results, pipe: int) -> list[_Line]:
    experiment, lines = results.experiment, []
    for k, run in enumerate(results.runs):
        flow, taps = run.pipes[pipe], [i for i in experiment.tap_range(pipe) if run.hgl[i] is not None]
        x = np.array([experiment.taps[i].position for i in taps])
        heads = np.array([value(run.hgl[i]) for i in taps])
        dx, gradient, reynolds = x - x.mean(), value(flow.head_loss_gradient), value(flow.reynolds)
        pull = -dx / (dx @ dx)
        # A stated uncertainty of zero still leaves the rounding of the numbers.
        noise = max(max(sigma(run.hgl[i]) for i in taps), 1e-6)
        lines.append(
            _Line(
                run=k,
                pipe=pipe,
                taps=taps,
                residuals=heads - heads.mean() + gradient * dx,
                sigma=math.hypot(noise, gradient * results.instruments["position"].of(x.max())),
                freedom=np.maximum(1 - 1 / len(x) + pull * dx, 1e-12),
                pull=pull,
                gradient=gradient,
                flow=value(run.flow_rate),
                flow_error=sigma(run.flow_rate) / value(run.flow_rate),
                regime=(reynolds >= LAMINAR_LIMIT) + (reynolds > TURBULENT_LIMIT),
            )
        )
    return lines


def _trend(lines: list[_Line], gradients: Array, scale: float) -> tuple[Array, Array, Array]:
    """Return each run's design row, its gradient over Q^1.9, and that ratio's variance."""
    flow = np.array([line.flow for line in lines])
    power = (flow / flow.max()) ** np.array([1.0 if line.regime == 0 else 1.9 for line in lines])
    reading = np.array([(scale * line.sigma) ** 2 * (line.pull @ line.pull) for line in lines])
    relative = np.array([4 * line.flow_error**2 + _TREND_SLACK**2 for line in lines])
    design = np.column_stack([np.ones(len(lines)), np.log(flow / flow.max())])
    return np.column_stack([design, power]), gradients / power, (reading + relative * gradients**2) / power**2


def _fit(design: Array, y: Array, variance: Array) -> tuple[Array, Array]:
    """Return a weighted straight line and its covariance. Exponents lie near 1.9, which holds the slope."""
    level = max(abs(float(np.median(y))), math.sqrt(variance.min()))
    covariance = np.linalg.inv(design.T @ (design / variance[:, None]) + np.diag([0, (0.15 * level) ** -2]))
    return covariance @ (design.T @ (y / variance)), covariance


def _evidence(line: _Line, trusted: list[_Line], scale: float) -> tuple[Array, Array, float] | None:
    """Return, for each tap taken as the wrong one, its error and that error's z; and the χ² to explain."""
    others = [other for other in trusted if other is not line and other.regime == line.regime != 1]
    if not others:
        return None
    rows, y, variance = _trend([line, *others], np.array([one.gradient for one in (line, *others)]), scale)
    coefficients, covariance = _fit(rows[1:, :2], y[1:], variance[1:])
    power, at = rows[0, 2], rows[0, :2]
    miss, spread = (y[0] - at @ coefficients) * power, (variance[0] + at @ covariance @ at) * power**2
    noise = (scale * line.sigma) ** 2
    precision = line.freedom / noise + line.pull**2 / spread
    errors = (line.residuals / noise + line.pull * miss / spread) / precision
    return (
        errors,
        errors * np.sqrt(precision),
        float(line.residuals @ line.residuals / noise + miss**2 / spread),
    )


def _clear_winner(misfits: Array) -> int | None:
    first, second = np.argsort(misfits)[:2]
    return int(first) if misfits[second] - misfits[first] > 1 else None


def _finding(results: Results, line: _Line, blamed: int | None, error: float) -> Finding:
    experiment, run = results.experiment, results.runs[line.run].run
    values = {"run": run.label, "pipe": line.pipe + 1, "position": run.position}
    if blamed is None:
        names = [experiment.taps[i].name for i in line.taps]
        message = Message(
            "diagnostics.line_off", taps=names, miss=1e3 * float(np.abs(line.residuals).max()), **values
        )
        return Finding("tap-off-line", message, run.position, line.pipe + 1)
    tap = line.taps[blamed]
    cell = experiment.place("reading", run.position, tap + 1)
    key = "diagnostics.tap_high" if error > 0 else "diagnostics.tap_low"
    where = f" ({cell})" if cell else ""
    message = Message(
        key, tap=experiment.taps[tap].name, number=tap + 1, miss=1e3 * abs(error), where=where, **values
    )
    return Finding("tap-off-line", message, run.position, line.pipe + 1, tap + 1, cell)


def _steady_culprit(lines: list[_Line]) -> int | None:
    """Return the tap without which the gradients follow the smoothest trend."""
    same = [line for line in lines if line.regime == lines[len(lines) // 2].regime]
    misfits = []
    for t in range(len(lines[0].taps)):
        errors = np.array([line.residuals[t] / line.freedom[t] for line in same])
        gradients = np.array([line.gradient - line.pull[t] * np.median(errors) for line in same])
        rows, y, variance = _trend(same, gradients, 1.0)
        coefficients = _fit(rows[:, :2], y, variance)[0]
        left = sum(line.residuals @ line.residuals / line.sigma**2 - line.z[t] ** 2 for line in lines)
        slope = coefficients[1] / (0.15 * max(abs(float(np.median(y))), 1e-12))
        misfits.append(float(((y - rows[:, :2] @ coefficients) ** 2 / variance).sum() + left + slope**2))
    return _clear_winner(np.array(misfits) / 4)


def _steady_error(lines: list[_Line], t: int) -> tuple[Array, Array, bool]:
    """Return the pattern of tap t's error over the runs, each run's z from it, and whether it is constant.

    A zero error is the same in all runs. A burr, a wrong position or developing flow grows with the gradient.
    """
    errors = np.array([line.residuals[t] / line.freedom[t] for line in lines])
    units = np.array([line.sigma / math.sqrt(line.freedom[t]) for line in lines])
    gradients = np.array([abs(line.gradient) + 1e-12 for line in lines])
    steady = np.full(len(lines), np.median(errors))
    growing = gradients * np.median((errors / gradients)[gradients >= np.median(gradients)])
    pattern = min(steady, growing, key=lambda fitted: float(np.abs((errors - fitted) / units).sum()))
    return pattern, (errors - pattern) / units, pattern is steady


def _take_out_steady(results: Results, every: list[_Line]) -> list[Finding]:
    """Report a tap that is off in every run, and take its error out of the residuals."""
    most = max((line.taps for line in every), key=len)
    lines = [line for line in every if line.taps == most]
    if len(most) < 3 or len(lines) < 3:
        return []
    z = np.array([line.z for line in lines])
    t = int(np.abs(np.median(z, axis=0)).argmax())
    pattern, rest, constant = _steady_error(lines, t)
    size = np.median(np.abs(z[:, t] - rest))
    scatter = math.sqrt(np.sort(rest**2)[:-1].sum() / (len(lines) - 2))  # one run may have a slip as well
    alike = np.mean(np.sign(z[:, t]) == np.sign(pattern))
    if size < max(_OFF_IN_EVERY_RUN, (2 if scatter < 1.5 else 4) * scatter) or alike < 0.8:
        return []
    regular = [line for line, miss in zip(lines, rest, strict=True) if abs(miss) < 4 * max(scatter, 1)]
    blamed = _steady_culprit(regular) if constant or len(most) > 3 else None
    taps, pipe = results.experiment.taps, lines[0].pipe + 1
    if blamed is None:
        message = Message("diagnostics.line_always_off", pipe=pipe, taps=[taps[i].name for i in most])
    else:
        t, pattern = blamed, _steady_error(lines, blamed)[0]
        miss = 1e3 * float(np.median(pattern))
        key = "diagnostics.tap_always_high" if miss > 0 else "diagnostics.tap_always_low"
        message = Message(key, pipe=pipe, tap=taps[most[t]].name, miss=abs(miss))
    for line, error in zip(lines, pattern, strict=True):
        line.residuals = line.residuals - error * line.trace(t)
        line.gradient -= 0.0 if blamed is None else error * line.pull[t]
    return [Finding("tap-off-line", message, pipe=pipe, tap=None if blamed is None else most[blamed] + 1)]


def _noise(lines: list[_Line]) -> float:
    """Return the readings' scatter over their uncertainty where it is clearly above 1 throughout, else 1."""
    squares = sorted(
        (float(line.residuals @ line.residuals) / line.sigma**2, len(line.taps) - 2) for line in lines
    )
    if len(squares) < 3:
        return 1.0
    typical = max(1.0, float(np.median([square / dof for square, dof in squares])) / 0.455)
    blunders = [square for square, _ in squares if square > _OFF_ALONE**2 * typical]
    if len(blunders) > len(squares) / 3:  # too many to be slips
        blunders = []
    rest = squares[: -max(len(blunders), 1)]
    total, dof = sum(square for square, _ in rest), sum(dof for _, dof in rest)
    # The 99.5% point of χ², by Wilson and Hilferty's approximation.
    limit = dof * (1 - 2 / (9 * dof) + 2.58 * math.sqrt(2 / (9 * dof))) ** 3
    kept = squares[: len(squares) - len(blunders)]
    return math.sqrt(sum(s for s, _ in kept) / sum(d for _, d in kept)) if total > limit else 1.0


def check_taps(results: Results) -> list[Finding]:
    """Return the findings of readings off their line, taps off in every run, and noise throughout."""
    if not results.experiment.taps:
        return []
    pipes = [_lines(results, p) for p in range(len(results.experiment.pipes))]
    findings = [finding for lines in pipes for finding in _take_out_steady(results, lines)]
    testable = [line for lines in pipes for line in lines if len(line.taps) > 2]
    scale = _noise(testable)
    if scale > 1:
        assumed = 1e3 * float(np.median([line.sigma for line in testable]))
        message = Message("diagnostics.noisy", scatter=scale * assumed, assumed=assumed)
        findings.append(Finding("uncertainty-too-small", message))
    # A longer sheet has more chances of a false alarm, so its limits are higher.
    raised = 2 * math.log(max(sum(len(line.taps) - 2 for line in testable) / 12, 1))
    alone, together = (math.sqrt(z**2 + raised) for z in (_OFF_ALONE, _OFF_WITH_TREND[1]))
    if scale > 1:
        alone = together = max(_OFF_WHEN_NOISY, alone)
    for line in sorted(testable, key=lambda line: (line.run, line.pipe)):
        if line.worst < _OFF_WITH_TREND[0] * scale:
            continue
        trusted = [
            other for other in pipes[line.pipe] if len(other.taps) < 3 or other.worst < _OFF_ALONE * scale
        ]
        errors, z, total = _evidence(line, trusted, scale) or (
            line.residuals / line.freedom,
            line.z / scale,
            0.0,
        )
        strongest = float(np.abs(z).max())
        if line.worst > alone * scale or (total and strongest > together and total - strongest**2 < 6):
            blamed = _clear_winner(-(z**2))
            findings.append(_finding(results, line, blamed, 0.0 if blamed is None else float(errors[blamed])))
    return findings
