// What was typed. It lives in this browser alone, and is saved at every keystroke.

import { setup } from "./dom.js";

const KEY = "labreduce.sheet";

export function recall(key) {
  try {
    return JSON.parse(localStorage.getItem(key));
  } catch {
    return null;
  }
}

/** Store `value`, and say whether the browser let us. */
export function remember(key, value) {
  try {
    localStorage.setItem(key, JSON.stringify(value));
    return true;
  } catch {
    return false;
  }
}

export const blankSheet = () => structuredClone(setup.blank);

export const store = {
  sheet: null,
  saved: true,

  load() {
    const kept = recall(KEY);
    this.sheet = kept?.shape && kept.facts && kept.rows ? kept : blankSheet();
    if (this.isEmpty()) this.sheet.mark = setup.blank.mark;
  },

  save() {
    this.saved = remember(KEY, this.sheet);
  },

  isEmpty() {
    return ![this.sheet.facts, ...this.sheet.rows].some((cells) => Object.keys(cells).length);
  },

  /** Return the object that holds the cell `key`, and the cell's name in it. */
  locate(key) {
    const [row, name] = key.split(":");
    if (name === undefined) return [this.sheet.facts, row];
    return [row === "zero" ? this.sheet.zero : this.sheet.rows[row], name];
  },

  get(key) {
    const [cells, name] = this.locate(key);
    return cells?.[name] ?? "";
  },

  set(key, typed) {
    while (!this.locate(key)[0]) this.sheet.rows.push({});
    const [cells, name] = this.locate(key);
    if (typed.trim()) cells[name] = typed;
    else delete cells[name];
  },

  /** Call `changed` when another tab has changed the sheet. */
  follow(changed) {
    addEventListener("storage", (event) => {
      if (event.key !== KEY) return;
      this.load();
      changed();
    });
  },
};
