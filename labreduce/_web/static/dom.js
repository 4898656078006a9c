// Small helpers. Text always enters the page as text.

export const $ = (id) => document.getElementById(id);
export const setup = JSON.parse($("setup").textContent);

/** Return one of the page's sentences, with its {fields} filled in. */
export function say(key, values = {}) {
  return setup.sentences[key].replace(/\{(\w+)\}/g, (_, name) => values[name]);
}

/** Return a new element. Children that are strings become text. */
export function make(tag, attributes = {}, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) element[name] = value;
    else if (value !== false && value != null) element.setAttribute(name, value);
  }
  element.append(...children.filter(Boolean));
  return element;
}

/** The sign of each state, so that none rests on colour alone. */
export const SIGNS = { done: "✓", warning: "!", error: "✕", waiting: "…", note: "i" };

export const sign = (level) =>
  make("span", { class: `sign ${level}`, role: "img", "aria-label": say(level), title: say(level) }, SIGNS[level]);

let fading;

/** Tell something for a while, with a button to take it back if `undo` is given. */
export function toast(words, undo) {
  $("toast").hidden = false;
  $("toast").firstElementChild.textContent = words;
  $("undo").hidden = !undo;
  $("undo").onclick = () => {
    $("toast").hidden = true;
    undo();
  };
  clearTimeout(fading);
  fading = setTimeout(() => ($("toast").hidden = true), undo ? 20000 : 9000);
}
