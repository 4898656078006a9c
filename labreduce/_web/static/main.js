// The page's loop: a change is saved, sent whole to the server, and its answer is shown.

import { $, make, say, setup, sign, toast } from "./dom.js";
import { handleFiles, openFile } from "./files.js";
import { addRow, growRows, runLabel, showForm, showMarks } from "./form.js";
import { isLabelled, move, parseBlock, placeBlock } from "./keys.js";
import { Unreachable, ask } from "./server.js";
import { readShape, showShape } from "./shape.js";
import { blankSheet, store } from "./store.js";

const PAUSE = 900; // ms without a keystroke, after which a number is taken to be whole
const RETRY = 3000;

let chosen = null; // the row whose results are wanted
let described = setup.form;
let timer, sent;
let busy = false;
let typing = false; // a cell is being changed

function rowOf(element) {
  const row = element?.closest?.("tr[data-row]");
  return row ? Number(row.dataset.row) : null;
}

function question() {
  const editing = rowOf(document.activeElement);
  // The row under the cursor is held back only while it has gaps, so it matters only then.
  const gaps = editing !== null && [...document.activeElement.closest("tr").querySelectorAll("input")].some((i) => !i.value);
  return { sheet: store.sheet, chosen, editing: gaps ? editing : null, narrow: $("results-card").clientWidth < 480 };
}

function warn(words) {
  $("trouble").textContent = words;
  $("trouble").hidden = !words;
}

function tab(row, state, shown) {
  const onclick = () => {
    chosen = row;
    update();
  };
  const attributes = { type: "button", "aria-pressed": row === shown && "true", "aria-label": `${say("run")} ${runLabel(row)}`, onclick };
  return make("button", attributes, runLabel(row), state === "warning" && sign(state));
}

function show(answer, narrow) {
  $("results").classList.toggle("narrow", narrow);
  described = answer.form;
  showForm(described);
  showMarks(answer.messages, answer.states, answer.chosen);
  const onTabs = $("tabs").contains(document.activeElement);
  $("tabs").replaceChildren(...answer.used.map((row) => tab(row, answer.states[row], answer.chosen)));
  if (onTabs) $("tabs").querySelector("[aria-pressed]")?.focus();
  // The server's templates have escaped these two.
  $("results").innerHTML = answer.results;
  $("table").innerHTML = answer.table;
  const some = answer.used.length > 0;
  $("welcome").hidden = some;
  $("table-card").hidden = !some;
  $("left-out").textContent = answer.left_out;
  for (const button of document.querySelectorAll("[data-download]")) {
    button.disabled = !some && button.dataset.download !== "data";
  }
}

/** Ask for fresh results. One request is under way at a time, and the next follows it if anything has changed. */
async function update() {
  clearTimeout(timer);
  const asked = JSON.stringify(question());
  if (busy) return;
  $("results-card").setAttribute("aria-busy", asked !== sent);
  if (asked === sent) return;
  busy = true;
  try {
    const body = JSON.parse(asked);
    const answer = await ask("update", body);
    const fits = JSON.stringify(body.sheet.shape) === JSON.stringify(store.sheet.shape);
    if (fits) show(answer, body.narrow);
    sent = fits ? asked : null;
    warn(store.saved ? "" : say("not_saved"));
    clearTimeout(timer);
    timer = setTimeout(update, typing ? PAUSE : 0);
  } catch (error) {
    sent = null;
    warn(error.message);
    if (error instanceof Unreachable) timer = setTimeout(update, RETRY);
  } finally {
    busy = false;
  }
}

function redraw() {
  sent = null;
  typing = false;
  showShape(store.sheet.shape);
  showForm(described, true);
  update();
}

/** Make a sweeping change, and offer to take it back. */
function sweep(words, change) {
  const before = structuredClone(store.sheet);
  const wasEmpty = store.isEmpty();
  const settle = () => {
    store.save();
    redraw();
  };
  change();
  settle();
  if (wasEmpty) return;
  toast(words, () => {
    store.sheet = before;
    settle();
  });
}

function replaceSheet(sheet, words) {
  chosen = null;
  sweep(words, () => (store.sheet = sheet));
}

function paste(event) {
  const text = event.clipboardData.getData("text/plain");
  const block = parseBlock(text);
  if (event.target.closest?.("dialog") || block.flat().length < 2) return;
  const input = event.target.closest?.("input[data-key]");
  if (input?.closest("#details")) return;
  if (!input && !isLabelled(block)) return;
  event.preventDefault();
  if (isLabelled(block)) return openFile(new File([text], say("pasted_name")), true);
  try {
    const cells = placeBlock(block, input);
    sweep(say("pasted"), () => cells.forEach(([key, typed]) => store.set(key, typed)));
  } catch (error) {
    toast(error.message);
  }
}

$("typing").addEventListener("input", ({ target }) => {
  if (target.dataset.key) store.set(target.dataset.key, target.value);
  else readShape(store.sheet.shape, target);
  if (["gauge", "flow"].includes(target.id)) store.sheet.remarks = []; // a unit is no longer assumed
  store.save();
  $("toast").hidden = true; // its undo would now lose this keystroke too
  growRows();
  typing = target.type === "text";
  $("results-card").setAttribute("aria-busy", "true");
  clearTimeout(timer);
  timer = setTimeout(update, typing ? PAUSE : 0);
});

$("typing").addEventListener("focusin", ({ target }) => (chosen = rowOf(target) ?? chosen));
for (const name of ["focusin", "focusout"]) {
  $("typing").addEventListener(name, () => {
    typing = false;
    clearTimeout(timer);
    timer = setTimeout(update);
  });
}

$("grid").addEventListener("click", ({ target }) => {
  const row = target.dataset.clear;
  if (row === undefined) return;
  sweep(say("cleared"), () => {
    if (row === "zero") store.sheet.zero = {};
    else if (store.sheet.rows[row]) store.sheet.rows[row] = {};
  });
});

$("typing").addEventListener("keydown", move);
document.addEventListener("paste", paste);
addEventListener("resize", update);

$("add").onclick = () => {
  addRow();
  $("grid").querySelector("tbody tr:last-child input").focus();
};
$("new").onclick = () => replaceSheet(blankSheet(), say("emptied"));
$("example").onclick = () =>
  ask("example", {}).then(
    ({ sheet }) => replaceSheet(sheet, say("example_loaded")),
    (error) => toast(error.message),
  );

store.load();
store.follow(redraw);
handleFiles(replaceSheet);
redraw();
