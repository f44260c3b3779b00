// Arranges a draft's contents in place: by dragging, by keys, and by the page's own forms.

import { call } from "./draft-api.js";

const main = /** @type {HTMLElement} */ (document.querySelector("main"));
const said = /** @type {HTMLElement} */ (document.getElementById("desk-said"));

/** @param {string} selector @param {ParentNode} [within] */
const all = (selector, within = main) => /** @type {HTMLElement[]} */ ([...within.querySelectorAll(selector)]);

/** @param {EventTarget | null} target */
const entryOf = (target) => /** @type {HTMLElement | null} */ (target instanceof Element ? target.closest("li[data-place]") : null);

/** The names of the chapters whose pages are hidden. A long book starts with all of them. */
const folded = new Set(all("li[data-place]").length > 30 ? all(".dr-chapter").map((chapter) => chapter.dataset.name) : []);

function show() {
  for (const control of all(".dr-handle, .dr-fold, #desk-keys")) control.hidden = false;
  for (const handle of all(".dr-handle")) handle.draggable = true;
  for (const chapter of all(".dr-chapter")) {
    all(".dr-fold", chapter)[0].ariaExpanded = String(!folded.has(chapter.dataset.name));
    all(":scope > .dr-row > strong", chapter)[0]?.remove();
  }
}

/** @param {HTMLElement} entry */
function reveal(entry) {
  for (let outer = entryOf(entry.parentElement); outer; outer = entryOf(outer.parentElement)) folded.delete(outer.dataset.name);
  show();
}

/** @param {HTMLElement} entry */
function describe(entry) {
  const title = (/** @type {HTMLElement} */ of) => `“${all("[name=title]", of)[0].getAttribute("value")}”`;
  const chapter = entryOf(entry.parentElement);
  return `${title(entry)} is number ${entry.dataset.place?.split(".").pop()} of ${entry.parentElement?.children.length} in ${chapter ? title(chapter) : "the book"}.`;
}

let busy = false;

/**
 * Sends a change, shows the contents as they are then, and puts the focus where the work goes on.
 * @param {{action: string, at?: string, to?: string, title?: string}} change
 * @param {HTMLElement | null} entry that it is about
 */
async function arrange(change, entry) {
  if (busy) return;
  busy = true;
  const before = new Set(all("li[data-place]").map((other) => other.dataset.name));
  const revision = all('#desk-contents [name="revision"]')[0].getAttribute("value");
  const problem = await call("POST", `${main.dataset.api}/contents`, { ...change, revision }).then(() => "", (error) => error.message);
  const typed = /** @type {HTMLInputElement} */ (all("#desk-title")[0]).value;
  const page = await fetch(location.pathname).then((reply) => reply.text(), () => "");
  const fresh = new DOMParser().parseFromString(page, "text/html").getElementById("desk-contents");
  if (fresh) all("#desk-contents")[0].replaceWith(fresh);
  show();
  busy = false;
  const entries = all("li[data-place]");
  const renamed = change.action === "rename" && entries.find((other) => other.dataset.place === change.at);
  const same = entries.filter((other) => (entry ? other.dataset.name === entry.dataset.name : !before.has(other.dataset.name)));
  const changed = renamed || (change.action !== "remove" && (same.find((other) => other.dataset.place !== change.at) ?? same[0]));
  const next = changed || entries.find((other) => other.dataset.place === change.at) || entries.at(-1);
  said.className = `dr-said${problem ? " dr-failed" : ""}`;
  said.textContent = problem || (changed ? describe(changed) : change.action === "remove" ? "Removed. You can put it back." : "Done.");
  if (problem || !change.action.startsWith("add")) /** @type {HTMLInputElement} */ (all("#desk-title")[0]).value = typed;
  if (problem && !entry) return all("#desk-title")[0].focus();
  if (next) reveal(next);
  (next ? all(change.action === "add-page" ? "a" : ".dr-handle", next) : all("#desk-title"))[0]?.focus();
}

/** @param {HTMLFormElement} form @param {HTMLElement | null} button */
function submit(form, button) {
  const [action, to] = (button?.getAttribute("value") ?? "").split(" ");
  const fields = /** @type {Record<string, string>} */ (Object.fromEntries(new FormData(form)));
  arrange({ action, at: fields.at, to: to ?? fields.to, title: fields.title }, entryOf(form));
}

main.addEventListener("submit", (event) => {
  event.preventDefault();
  submit(/** @type {HTMLFormElement} */ (event.target), event.submitter);
});

main.addEventListener("keydown", (event) => {
  const row = event.target instanceof Element && event.target.matches(".dr-handle") && event.target.parentElement;
  if (!row || !/^(Arrow|Delete)/.test(event.key) || event.altKey) return;
  event.preventDefault();
  const button = /** @type {HTMLButtonElement | undefined} */ (all(`[data-key="${event.key}"]`, row)[0]);
  if (button?.form) submit(button.form, button);
  else said.textContent = "It cannot go further that way.";
});

main.addEventListener("click", (event) => {
  const name = event.target instanceof Element && event.target.matches(".dr-fold") && entryOf(event.target)?.dataset.name;
  if (name && !folded.delete(name)) folded.add(name);
  if (name) show();
});

/** @type {HTMLElement | null} */
let dragged = null;

/** Where a drop would go: before a row, after it, or into its chapter. @param {DragEvent} event */
function target(event) {
  const entry = entryOf(event.target);
  for (const marked of all("[data-drop]")) delete marked.dataset.drop;
  if (!dragged || !entry || dragged.contains(entry)) return;
  event.preventDefault();
  const row = /** @type {HTMLElement} */ (entry.firstElementChild);
  const { top, height } = row.getBoundingClientRect();
  const share = (event.clientY - top) / height;
  const isOpen = entry.matches(".dr-chapter") && !folded.has(entry.dataset.name);
  const where = entry.matches(".dr-chapter") && share > 0.3 && (isOpen || share < 0.7) ? "into" : share < 0.5 ? "before" : "after";
  const place = entry.dataset.place ?? "";
  const places = { before: place, after: place.replace(/\d+$/, (last) => String(Number(last) + 1)), into: `${place}.${all(":scope > ol > li", entry).length + 1}` };
  if (event.type === "dragover") row.dataset.drop = where;
  return places[where];
}

main.addEventListener("dragstart", (event) => {
  dragged = entryOf(event.target);
  event.dataTransfer?.setData("text/plain", dragged?.dataset.place ?? "");
});
main.addEventListener("dragover", target);
main.addEventListener("drop", (event) => {
  const to = target(event);
  if (to) arrange({ action: "move", at: dragged?.dataset.place, to }, dragged);
});
main.addEventListener("dragend", (event) => {
  dragged = null;
  target(event);
});

show();
