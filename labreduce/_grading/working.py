"""A group's whole calculation, checked step by step under a given method."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from labreduce._experiment.chain import evaluate
from labreduce._experiment.model import Experiment
from labreduce._grading import formulas, spans
from labreduce._grading.checks import Answer, Checker, Outweighed, Route, Value, constant, usual_digits
from labreduce._grading.formulas import Readings, Site
from labreduce._grading.given import Given, Key, Span
from labreduce._grading.methods import Allowed, Method
from labreduce.physics._flow import TURBULENT_LIMIT

#: Each stage of the calculation, with the choices of method that can change it.
STAGES = {
    "water": (),
    "flow": ("water",),
    "velocity": ("water", "area"),
    "reynolds": ("water", "area"),
    "gradient": ("water", "line"),
    "friction": ("water", "area", "line", "gravity"),
    "singularity": ("water", "area", "line", "gravity", "alpha", "anchor", "head_places"),
    "roughness": ("water", "area", "line", "gravity", "colebrook"),
}

#: A value per run and pipe.
Table = list[list[Value]]


class Stage(NamedTuple):
    values: Any
    answers: list[Answer]
    cost: float


class Working:
    """Runs the stages, each once for every choice of method that matters to it."""

    def __init__(self, experiment: Experiment, given: Mapping[Key, Given], allowed: Allowed) -> None:
        self.chain = evaluate(experiment)
        self.experiment, self.given, self.allowed = experiment, given, allowed
        self.runs = [Readings(experiment, flow) for flow in self.chain.runs]
        self.pipes = range(len(experiment.pipes))
        self.digits = usual_digits(given)
        self.done: dict[tuple[Any, ...], Stage] = {}

    def stage(self, name: str, method: Method, limit: float = math.inf) -> Stage:
        """Return a stage's outcome. Raises `Outweighed` as soon as its cost reaches `limit`."""
        weight = method.gravity if self.runs[0].from_pressures else None  # heads from pressures depend on g
        key = (name, weight, *[getattr(method, choice) for choice in STAGES[name]])
        if key not in self.done:
            checker = Checker(self.given, self.allowed.arithmetic, self.digits, limit)
            self.done[key] = Stage(getattr(self, f"_{name}")(checker, method), checker.answers, checker.cost)
        return self.done[key]

    def cost(self, names: Sequence[str], method: Method, limit: float) -> float | None:
        """Return how badly some stages fit `method`, or None if that reaches `limit`."""
        total = 0.0
        try:
            for name in names:
                total += self.stage(name, method, limit - total).cost
                if total >= limit:
                    return None
        except Outweighed:
            return None
        return total

    def _table(self, method: Method, check: Callable[[int, int, Site], Value]) -> Table:
        return [[check(r, p, Site(run, method, p)) for p in self.pipes] for r, run in enumerate(self.runs)]

    def _key(self, quantity: str, run: int, pipe: int | None = None) -> Key:
        return Key(quantity, self.experiment.runs[run].position, None if pipe is None else pipe + 1)

    def _water(self, checker: Checker, method: Method) -> list[Value]:
        """Check ρ and μ against what tables print, and return what the group may have used."""
        values = []
        for name, ours, tolerance in (
            ("density", self.chain.density, self.allowed.density),
            ("viscosity", self.chain.viscosity, self.allowed.viscosity),
        ):
            if getattr(self.experiment, name):  # an input, for want of a temperature
                values.append(constant(ours))
                continue
            tables, given = Value(ours, spans.around((ours, ours), tolerance)), self.given.get(Key(name))
            if given:  # 1000 and 0.001 are not the digits of a table
                checker.given = {Key(name): replace(given, step=given.step / 10 ** max(0, 3 - given.digits))}
            value = checker.settle(Key(name), Site(self.runs[0], method), ours, [tables.right], [], [tables])
            if given and not value.own:
                used = spans.hull(spans.common(given.printed, tables.right), given.value)
                values.append(Value(ours if spans.meets(used, (ours, ours)) else given.value, used))
            else:
                values.append(tables._replace(own=value.own))
        return values

    def _in_each_run(
        self, value: Value, ours: Sequence[float], tolerance: float, method: Method
    ) -> list[Value]:
        """Return a property of the water in each run, from its value at the mean temperature."""
        ratios = [x * len(ours) / sum(ours) if method.water != "mean" else 1.0 for x in ours]
        if method.water == "table":
            return [Value(x, spans.around((x, x), tolerance), value.own) for x in ours]
        return [Value(value.exact * k, spans.scaled(value.right, k), value.own) for k in ratios]

    def _narrowed(
        self, values: list[Value], others: Sequence[Span], implied: Sequence[tuple[int, Span]]
    ) -> list[Value]:
        """Narrow ρ or ν to the one value that the group's answers imply, so that no table widens them.

        `implied` has a run and a span for each answer. `others` may have been used instead.
        """
        if not implied:
            return values
        ratio = spans.consensus([spans.scaled(span, 1 / values[r].exact) for r, span in implied])
        ratio = spans.around(ratio, self.allowed.arithmetic)
        first = values[0]
        for span in (first.right, *others):
            if spans.meets(allowed := spans.scaled(span, 1 / first.exact), ratio):
                used = spans.common(allowed, ratio)
                centre = 1.0 if used[0] <= 1 <= used[1] else spans.middle(used)
                return [Value(v.exact * centre, spans.scaled(used, v.exact), v.own) for v in values]
        return values

    def _densities(self, method: Method) -> list[Value]:
        ours = [run.flow.density for run in self.runs]
        return self._in_each_run(self.stage("water", method).values[0], ours, self.allowed.density, method)

    def _head_densities(self, method: Method) -> list[Value]:
        return self._densities(method) if self.runs[0].from_pressures else [constant(1.0)] * len(self.runs)

    def _flow(self, checker: Checker, method: Method) -> list[Value]:
        densities = self._densities(method)
        implied = [
            (r, (mass_flow / given.printed[1], mass_flow / given.printed[0]))
            for r, run in enumerate(self.runs)
            if (given := self.given.get(self._key("flow_rate", r))) and given.printed[0] > 0
            if run.flow.run.collected_mass and (mass_flow := run.flow.flow_rate * run.flow.density)
        ]
        if method.water != "table":
            nominal = [(1e3, 1e3)] if 1e3 / self.chain.density - 1 <= self.allowed.density else []
            densities = self._narrowed(densities, nominal, implied)
        return [
            checker.derive(
                self._key("flow_rate", r),
                Site(run, method),
                (formulas.flow_rate, [densities[r] if run.flow.run.collected_mass else constant(1.0)]),
                asked=run.flow.run.flow_rate is None,
            )
            for r, run in enumerate(self.runs)
        ]

    def _velocity(self, checker: Checker, method: Method) -> Table:
        table: Table = []
        for r, (run, flow) in enumerate(zip(self.runs, self.stage("flow", method).values, strict=True)):
            row: list[Value] = []
            for p in self.pipes:
                routes: list[Route] = [(formulas.velocity, [flow])]
                if row and not (
                    checker.answers and checker.answers[-1].suspects
                ):  # else V2 repeats V1's mistake
                    routes.append((formulas.velocity_by_continuity, row[:1]))
                asked = run.flow.run.velocity is None or p != self.experiment.velocity_pipe
                row.append(
                    checker.derive(self._key("velocity", r, p), Site(run, method, p), *routes, asked=asked)
                )
            table.append(row)
        return table

    def _kinematic_viscosities(self, method: Method, velocities: Table) -> list[Value]:
        density, viscosity = self.stage("water", method).values
        site, ours = Site(self.runs[0], method), [run.flow.viscosity / run.flow.density for run in self.runs]
        mixes = [
            (mu, rho) for mu in (*viscosity.own, viscosity.right) for rho in (*density.own, density.right)
        ]
        *own, right = (spans.through(lambda _, mu, rho: mu / rho, site, mix) for mix in mixes)
        nu = Value(viscosity.exact / density.exact, right, tuple(own))
        values = self._in_each_run(nu, ours, self.allowed.viscosity, method)
        if method.water == "table":
            return values
        implied = [
            (r, (speed[0] * pipe.diameter / given.printed[1], speed[1] * pipe.diameter / given.printed[0]))
            for r, row in enumerate(velocities)
            for p, pipe in enumerate(self.experiment.pipes)
            if (given := self.given.get(self._key("reynolds", r, p))) and given.printed[0] > 0
            for speed in [(*row[p].own, row[p].right)[0]]
        ]
        # The same table has a column for ν, and near 20 °C it is known by heart.
        short = [float(f"{end:.3g}") for end in values[0].right]
        others = [(x, x) for x in (*short, 1e-6) if abs(x / ours[0] - 1) <= self.allowed.viscosity]
        if stated := self.given.get(Key("kinematic_viscosity")):
            if abs(stated.value / ours[0] - 1) <= self.allowed.viscosity:
                others.insert(0, stated.printed)
            elif nu.own:
                values = [value._replace(own=(*value.own, stated.printed)) for value in values]
        return self._narrowed(values, others, implied)

    def _reynolds(self, checker: Checker, method: Method) -> Table:
        velocities = self.stage("velocity", method).values
        nus = self._kinematic_viscosities(method, velocities)
        return self._table(
            method,
            lambda r, p, site: checker.derive(
                self._key("reynolds", r, p), site, (formulas.reynolds, [velocities[r][p], nus[r]])
            ),
        )

    def _gradient(self, checker: Checker, method: Method) -> Table:
        densities = self._head_densities(method)
        return self._table(
            method,
            lambda r, p, site: checker.derive(
                self._key("head_loss_gradient", r, p), site, (formulas.gradient, [densities[r]])
            ),
        )

    def _friction(self, checker: Checker, method: Method) -> Table:
        gradients, velocities = (self.stage(name, method).values for name in ("gradient", "velocity"))
        return self._table(
            method,
            lambda r, p, site: checker.derive(
                self._key("friction_factor", r, p),
                site,
                (formulas.friction_factor, [gradients[r][p], velocities[r][p]]),
            ),
        )

    def _singularity(self, checker: Checker, method: Method) -> None:
        if self.chain.runs[0].head_loss is None:
            return
        gradients, velocities = (self.stage(name, method).values for name in ("gradient", "velocity"))
        smaller = self.experiment.smaller_pipe
        for r, (run, density) in enumerate(zip(self.runs, self._head_densities(method), strict=True)):
            site = Site(run, method, smaller, (run.anchor(0, method), run.anchor(1, method)))
            inputs = [density, *gradients[r], *velocities[r]]
            loss = checker.derive(self._key("head_loss", r), site, (formulas.head_loss, inputs))
            route = (formulas.loss_coefficient, [loss, *velocities[r]])
            checker.derive(self._key("loss_coefficient", r), site, route)

    def _roughness(self, checker: Checker, method: Method) -> None:
        frictions, reynolds = (self.stage(name, method).values for name in ("friction", "reynolds"))
        for p in self.pipes:
            due: list[tuple[Value, Given | None]] = []
            unasked: list[Given] = []
            for r, run in enumerate(self.runs):
                key, f, re = self._key("relative_roughness", r, p), frictions[r][p], reynolds[r][p]
                given = self.given.get(key)
                if f.exact > 0 and (re.exact if given else re.right[0]) > TURBULENT_LIMIT:
                    route = (formulas.relative_roughness, [f, re])
                    due.append((checker.derive(key, Site(run, method, p), route), given))
                elif given:
                    unasked.append(given)
            _check_statistics(checker, Site(self.runs[0], method, p), due, unasked)


def _check_statistics(
    checker: Checker, site: Site, due: Sequence[tuple[Value, Given | None]], unasked: Sequence[Given]
) -> None:
    """Check the mean and the deviation of a pipe's ε/D.

    A run called smooth may count at its value, as zero or not at all. A value given for a run that
    is not turbulent may count or not. Leaving out a run that was left blank is not a second slip.
    """
    smooth = [given is not None and given.value == 0 for _, given in due]

    def samples(column: Sequence[Span]) -> list[list[Span]]:
        kept = [span for span, is_smooth in zip(column, smooth, strict=True) if not is_smooth]
        ways = [list(column), kept + [(0.0, 0.0)] * sum(smooth), kept][: 3 if any(smooth) else 1]
        return ways + [way + [given.printed for given in unasked] for way in ways if unasked]

    rights = samples([value.right for value, _ in due])
    own = [(*value.own, value.right)[0] for value, _ in due]
    owns = samples(own) if any(value.own for value, _ in due) else []
    if any(given is None for _, given in due):
        owns.append([span for span, (_, given) in zip(own, due, strict=True) if given])
    for name, statistic, least in (
        ("roughness_mean", spans.mean_of, 1),
        ("roughness_std", spans.deviation_of, 2),
    ):
        key = Key(name, None, site.pipe + 1)
        given, without_numbers = checker.given.get(key), len(due) - sum(smooth) < least
        if len(due) < least or (without_numbers and not (given and given.value)):
            continue
        exact = spans.middle(statistic([(value.exact, value.exact) for value, _ in due]))
        right, slipped = [statistic(way) for way in rights], [statistic(way) for way in owns]
        inputs = [Value(exact, right[0], (*slipped, *right[1:])), constant(len(due))]
        if math.isfinite(exact):
            checker.settle(key, site, exact, right, slipped, inputs)
