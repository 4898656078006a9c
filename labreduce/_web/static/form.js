// The fields and the table of runs, built from the server's description of them.

import { $, make, say, setup, sign } from "./dom.js";
import { store } from "./store.js";

const GROUPS = ["bench", "details", "uncertainties", "options"];
const LEAST_ROWS = 6;

let form = null;

export const cell = (key) => document.querySelector(`[data-key="${CSS.escape(key)}"]`);
export const columns = () => form.columns;
export const runLabel = (row) => store.sheet.rows[row]?.label ?? String(row + 1);
const runRows = () => $("grid").querySelectorAll("tr[data-row]");

function input(key, field, attributes) {
  // A phone's number pad has no minus sign, which a pressure may need.
  const inputmode = ["text", "pressure"].includes(field.kind) ? "text" : "decimal";
  const plain = { autocomplete: "off", spellcheck: "false", enterkeyhint: "next", maxlength: 2000 };
  return make("input", { type: "text", "data-key": key, inputmode, ...plain, ...attributes });
}

function fact(field, group) {
  const control =
    field.kind === "switch"
      ? make("select", { "data-key": field.name }, new Option(say("yes"), ""), new Option(say("no"), "no"))
      : input(field.name, field, { title: field.hint || null });
  const label = make("label", { class: "field" }, make("span", {}, field.label), make("span", { class: "box" }, control));
  const hint = group !== "bench" && field.hint && make("small", {}, field.hint);
  return make("div", { class: field.label.length > 12 ? "long" : null }, label, hint);
}

function heading(column) {
  const [, name, unit] = column.label.match(/^(.*?)(?: (\(.*\)))?$/);
  return make("th", { scope: "col", class: column.first ? "first" : null }, `${name} `, unit && make("small", {}, unit));
}

function runRow(row) {
  const isZero = row === "zero";
  const name = isZero ? say("no_flow") : `${say("run")} ${runLabel(row)}`;
  const cells = form.columns.map((column) => {
    const wanted = !isZero || column.name.startsWith("reading");
    const box = wanted && input(`${row}:${column.name}`, column, { "aria-label": `${name}, ${column.label}` });
    return make("td", { class: column.first ? "box first" : "box" }, box);
  });
  const words = say("clear", { run: name });
  const clear = make("button", { type: "button", "data-clear": row, "aria-label": words, title: words, tabindex: -1 }, "⌫");
  const stub = make("th", { scope: "row" }, make("span", {}, isZero ? name : runLabel(row)), make("span", { class: "state" }));
  return make("tr", isZero ? {} : { "data-row": row }, stub, ...cells, make("td", { class: "clear" }, clear));
}

export function addRow() {
  if (runRows().length < setup.maxRuns) $("grid").tBodies[0].append(runRow(runRows().length));
}

/** Keep one empty row under those that are in use. */
export function growRows() {
  const used = store.sheet.rows.findLastIndex((row) => Object.keys(row).length) + 1;
  const wanted = Math.min(Math.max(used + 1, LEAST_ROWS), setup.maxRuns);
  for (let rows = runRows().length; rows < wanted; rows++) addRow();
}

/** Build the form, if it is not the one on show or `force` is set, and fill it in from the store. */
export function showForm(described, force) {
  if (!force && JSON.stringify(described) === JSON.stringify(form)) return;
  form = described;
  const focused = document.activeElement?.dataset.key;
  for (const group of GROUPS) $(group).replaceChildren(...form[group].map((field) => fact(field, group)));
  const bands = form.bands.map(([words, colspan]) => make("th", { colspan, scope: "colgroup", class: "first" }, words));
  const head = make(
    "thead",
    {},
    make("tr", { class: "bands" }, make("td"), ...bands, make("td")),
    make("tr", {}, make("th", { scope: "col" }, say("run")), ...form.columns.map(heading), make("td")),
  );
  $("grid").replaceChildren(head, make("tbody", {}, form.zeros && runRow("zero")));
  growRows();
  for (const control of document.querySelectorAll("[data-key]")) {
    const typed = store.get(control.dataset.key);
    control.value = control.options && typed ? "no" : typed;
  }
  $("simulated").hidden = !store.sheet.shape.simulated;
  if (focused) cell(focused)?.focus();
}

function goTo(key) {
  const control = cell(key);
  control?.closest("details")?.setAttribute("open", "");
  control?.focus();
}

function message({ level, words, keys }, index) {
  const link = keys.length && make("button", { type: "button", class: "link", onclick: () => goTo(keys[0]) }, say("go_to"));
  return make("li", { id: `message-${index}`, class: level }, sign(level), make("span", {}, words, " ", link));
}

let told = "";

/** Mark each cell and row that the server's messages are about, and list the messages. */
export function showMarks(messages, states, chosen) {
  for (const box of document.querySelectorAll("[data-mark]")) {
    delete box.dataset.mark;
    for (const name of ["aria-invalid", "aria-describedby"]) box.firstElementChild.removeAttribute(name);
    box.firstElementChild.title = "";
  }
  messages.forEach(({ level, words, keys }, index) => {
    for (const control of keys.map(cell)) {
      if (!control || control.parentElement.dataset.mark) continue; // the gravest come first
      control.parentElement.dataset.mark = level;
      control.title = words;
      control.setAttribute("aria-describedby", `message-${index}`);
      if (level === "error") control.setAttribute("aria-invalid", "true");
    }
  });
  for (const row of runRows()) {
    const state = states[row.dataset.row];
    row.querySelector(".state").replaceChildren(state ? sign(state) : "");
    row.classList.toggle("chosen", Number(row.dataset.row) === chosen);
  }
  // A screen reader reads the list out whenever it is rebuilt.
  if (told !== (told = JSON.stringify(messages))) $("messages").replaceChildren(...messages.map(message));
}
