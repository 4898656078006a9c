// Opening a sheet, mending one that cannot be read, and saving downloads.

import { $, make, say, setup, toast } from "./dom.js";
import { ask, post } from "./server.js";
import { recall, remember, store } from "./store.js";

const KEY = "labreduce.opening";

/** The file being mended: its name and content, and the cells, facts and units typed for it. */
let opening = null;
let opened;

function keep(value) {
  opening = value;
  if (!remember(KEY, value)) remember(KEY, null);
}

function problem({ place, words, typed }) {
  const oninput = (event) => keep({ ...opening, edits: { ...opening.edits, [place]: event.target.value } });
  const control = typed != null && make("input", { type: "text", value: typed, autocomplete: "off", oninput });
  const where = place && make(control ? "label" : "span", { class: "field" }, make("span", {}, place), control);
  return make("li", {}, where, make("span", {}, words));
}

async function attempt() {
  let answer;
  try {
    answer = await ask("open", { ...opening, sheet: opening.pasted ? store.sheet : null });
  } catch (error) {
    $("repair").close();
    return toast(error.message);
  }
  if (answer.sheet) {
    const { name } = opening;
    keep(null);
    $("repair").close();
    return opened(answer.sheet, say("opened", { name }));
  }
  $("repair-title").textContent = answer.title;
  $("repair-list").replaceChildren(...answer.problems.map(problem));
  for (const id of ["repair-how", "repair-extra", "repair-retry"]) $(id).hidden = !answer.mendable;
  for (const name of ["facts", "units"]) $(`repair-${name}`).value = opening[name];
  if (!$("repair").open) $("repair").showModal();
}

export function openFile(file, pasted = false) {
  if (file.size > setup.maxBytes) return toast(say("too_large", { name: file.name, megabytes: setup.maxBytes / 2 ** 20 }));
  const reader = new FileReader();
  reader.onerror = () => toast(say("unreadable", { name: file.name }));
  reader.onload = () => {
    keep({ name: file.name, content: reader.result.split("base64,")[1] ?? "", edits: {}, facts: "", units: "", pasted });
    attempt();
  };
  reader.readAsDataURL(file);
}

async function download(button) {
  button.setAttribute("aria-busy", "true");
  try {
    const response = await post(`download/${button.dataset.download}`, { sheet: store.sheet });
    const name = response.headers.get("Content-Disposition").match(/filename="?([^";]+)/)[1];
    const href = URL.createObjectURL(await response.blob());
    make("a", { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60000);
  } catch (error) {
    toast(error.message);
  } finally {
    button.removeAttribute("aria-busy");
  }
}

function acceptDrops() {
  const hasFile = (event) => event.dataTransfer.types.includes("Files");
  addEventListener("dragover", (event) => {
    if (!hasFile(event)) return;
    event.preventDefault();
    $("drop").hidden = false;
  });
  $("drop").ondragleave = () => ($("drop").hidden = true);
  addEventListener("drop", (event) => {
    if (!hasFile(event)) return;
    event.preventDefault();
    $("drop").hidden = true;
    openFile(event.dataTransfer.files[0]);
  });
}

/** Wire up every way that a file comes in or goes out. `onOpened` takes the new sheet and a sentence. */
export function handleFiles(onOpened) {
  opened = onOpened;
  acceptDrops();
  $("open").onclick = () => $("file").click();
  $("file").onchange = () => {
    if ($("file").files.length) openFile($("file").files[0]);
    $("file").value = "";
  };
  for (const button of document.querySelectorAll("[data-download]")) {
    button.onclick = () => button.hasAttribute("aria-busy") || download(button);
  }
  for (const name of ["facts", "units"]) {
    $(`repair-${name}`).oninput = (event) => keep({ ...opening, [name]: event.target.value });
  }
  $("repair-retry").onclick = attempt;
  $("repair-list").onkeydown = (event) => event.key === "Enter" && attempt();
  $("repair-close").onclick = $("repair").oncancel = () => {
    keep(null);
    $("repair").close();
  };
  opening = recall(KEY);
  if (opening) attempt();
}
