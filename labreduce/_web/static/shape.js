// The choices that say what kind of bench this is.

import { $ } from "./dom.js";

function choose(id, value) {
  const select = $(id);
  if (![...select.options].some((option) => option.value === String(value))) select.add(new Option(value));
  select.value = value;
}

export function showShape(shape) {
  const tapped = shape.taps[0] > 0;
  choose("pipes", shape.taps.length);
  choose("measure", tapped ? "taps" : "length");
  choose("taps1", shape.taps[0] || 3);
  choose("taps2", shape.taps[1] || 3);
  choose("flow", shape.flows[0]);
  choose("timings", shape.timings);
  choose("gauge", shape.gauge);
  for (const id of ["run_temperature", "zeros"]) $(id).checked = shape[id];
  const timed = shape.flows.some((flow) => !/^(flow_rate|velocity)/.test(flow));
  const applies = { taps1: tapped, taps2: tapped && shape.taps.length > 1, zeros: tapped, timings: timed };
  for (const [id, shown] of Object.entries(applies)) $(id).closest("label").hidden = !shown;
}

/** Put the choice just made in `control` into `shape`. */
export function readShape(shape, control) {
  if (control.type === "checkbox") shape[control.id] = control.checked;
  else if (control.id === "flow") shape.flows = [control.value];
  else if (control.id === "timings") shape.timings = Number(control.value);
  else if (control.id === "gauge") Object.assign(shape, { gauge: control.value, odd_gauges: [] });
  else {
    const taps = ["taps1", "taps2"].map((id) => ($("measure").value === "taps" ? Number($(id).value) : 0));
    Object.assign(shape, { taps: taps.slice(0, Number($("pipes").value)), tap_names: [], odd_gauges: [] });
  }
  showShape(shape);
}
