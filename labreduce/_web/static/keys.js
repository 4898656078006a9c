// Moving and pasting in the form as in a spreadsheet.

import { say, setup } from "./dom.js";
import { columns } from "./form.js";

const inputsOf = (element) => [...element.querySelectorAll("input[data-key]")];

function neighbour(input, key, backward) {
  const all = inputsOf(document).filter((other) => !other.closest("details:not([open])"));
  const along = (step) => all[all.indexOf(input) + step];
  if (key === "Enter") return along(backward ? -1 : 1);
  const row = input.closest("tr");
  if (!row || backward) return null;
  const { selectionStart: start, selectionEnd: end, value } = input;
  if (key === "ArrowLeft" && start === 0 && (end === 0 || end === value.length)) return along(-1);
  if (key === "ArrowRight" && end === value.length && (start === 0 || start === end)) return along(1);
  const other = { ArrowUp: row.previousElementSibling, ArrowDown: row.nextElementSibling }[key];
  return other?.cells[input.parentElement.cellIndex].firstElementChild;
}

/** Enter goes to the next cell, the arrows go their way, and F2 edits a cell without replacing it. */
export function move(event) {
  const input = event.target;
  if (!input.matches("input[data-key]") || event.isComposing || event.ctrlKey || event.altKey || event.metaKey) return;
  if (event.key === "F2") input.setSelectionRange(input.value.length, input.value.length);
  const next = neighbour(input, event.key, event.shiftKey);
  if (!next) return;
  event.preventDefault();
  next.focus();
  next.select();
}

/** Return the cells that a spreadsheet put on the clipboard. */
export const parseBlock = (text) =>
  text
    .replace(/[\r\n]+$/, "")
    .split(/\r\n|\r|\n/)
    .map((line) => line.split("\t").map((typed) => typed.trim()));

/** Say whether a block has headers or labels, by which the server can find what each value is. */
export const isLabelled = (block) =>
  block.length > 1 && block.slice(0, 3).some((line) => line.slice(1).some((typed) => /^\p{L}.*[\p{L}\d)]/u.test(typed))) ||
  (block.length > 1 && block[0].length > 1 && block.some((line) => /^\p{L}.*\(.+\)/u.test(line[0])));

/** Return the key and the text of each cell that `block` fills from `input` on. Throw if it does not fit. */
export function placeBlock(block, input) {
  const width = Math.max(...block.map((line) => line.length));
  const [row, name] = input.dataset.key.split(":");
  if (name === undefined) {
    const fields = inputsOf(input.closest(".fields"));
    const keys = fields.slice(fields.indexOf(input)).map((field) => field.dataset.key);
    if ((width > 1 && block.length > 1) || block.flat().length > keys.length) throw new Error(say("paste_fields"));
    return block.flat().map((typed, i) => [keys[i], typed]);
  }
  let names = columns().map((column) => column.name);
  // One column too many, pasted at the start of a row, is the runs' own names.
  names = name === names[0] && width === names.length + 1 ? ["label", ...names] : names.slice(names.indexOf(name));
  if (width > names.length) throw new Error(say("paste_wide", { width, room: names.length }));
  const first = row === "zero" ? -1 : Number(row);
  if (first + block.length > setup.maxRuns) throw new Error(say("paste_long", { runs: setup.maxRuns }));
  return block.flatMap((line, r) => line.map((typed, c) => [`${first + r < 0 ? "zero" : first + r}:${names[c]}`, typed]));
}
