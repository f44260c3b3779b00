// Shows and edits a signed-in reader's highlights. The page is shared, so they are fetched, and drawn without changing its markup.

import { find, reveal, text } from "./passage.js";
import { addAction, copyLink, say, showBeside } from "./selection.js";

/**
 * @typedef {import("./passage.js").Quote} Quote
 * @typedef {{id: string, modified: string, status: string, body?: {value: string}, target: {styleClass: string, selector: Quote}}} Annotation
 * @typedef {{annotation: Annotation, range: Range | null}} Shown
 */

const editor = /** @type {HTMLFormElement} */ (document.getElementById("pm-note"));
const list = /** @type {HTMLElement} */ (document.getElementById("pm-highlights"));
const note = /** @type {HTMLTextAreaElement} */ (editor.querySelector("textarea"));
const problem = /** @type {HTMLElement} */ (editor.querySelector("[role=alert]"));
const colour = /** @type {RadioNodeList} */ (editor.elements.namedItem("colour"));
const colours = [...editor.querySelectorAll("input")].map((radio) => radio.value);
const source = text.dataset.source ?? "";

/** @type {Shown[]} */
let shown = [];
/** @type {Shown | null} */
let edited = null;

/** @param {string} method @param {string} address @param {object} [body] @param {string} [tag] */
async function send(method, address, body, tag) {
  const { pathname, search } = new URL(address, location.href); // the site may have more than one name
  const headers = { "Content-Type": "application/ld+json", ...(tag && { "If-Match": `"${tag}"` }) };
  const reply = await fetch(pathname + search, { method, headers, body: JSON.stringify(body), keepalive: method === "PUT" }).catch(() => null);
  if (reply?.ok) return reply.status === 204 ? null : reply.json();
  if (!reply) throw new Error("The site cannot be reached.");
  if (reply.status === 403) throw new Error("Your login has ended, or you may no longer read this.");
  throw Object.assign(new Error(await reply.text()), { status: reply.status });
}

/** @param {string} styleClass @param {string} value @param {Quote} [quote] */
const documentOf = (styleClass, value, quote) => ({
  "@context": "http://www.w3.org/ns/anno.jsonld", type: "Annotation", bodyValue: value,
  target: { source, styleClass, selector: quote && { ...quote, type: "TextQuoteSelector" } },
});

/** @param {Annotation} annotation @returns {Shown} */
const placed = (annotation) => ({ annotation, range: annotation.status === "gone" ? null : find(annotation.target.selector) });

/** @param {string} name @param {string} words */
const element = (name, words) => Object.assign(document.createElement(name), { textContent: words, dir: "auto" });

/** @param {Shown} item */
function entryOf(item) {
  const { annotation: { target, body, status }, range } = item;
  const entry = document.createElement("li");
  const words = element(range ? "button" : "q", target.selector.exact.replace(/^(.{160}).+/su, "$1…"));
  entry.dataset.colour = target.styleClass;
  entry.append(words, element("p", body?.value ?? ""));
  if (!range) entry.append(element("small", status === "gone" ? "These words are no longer in the text." : "These words cannot be shown here."));
  else if (status === "changed") entry.append(element("small", "These words have been edited since you highlighted them."));
  words.addEventListener("click", () => {
    if (range) reveal(range, "center");
    edit(item);
  });
  return entry;
}

function draw() {
  /** @param {string} name @param {(annotation: Annotation) => unknown} has */
  const paint = (name, has) => CSS.highlights.set(`pm-${name}`, new Highlight(...shown.flatMap((s) => (s.range && has(s.annotation) ? [s.range] : []))));
  for (const name of colours) paint(name, (annotation) => annotation.target.styleClass === name);
  paint("noted", (annotation) => annotation.body);
  shown.sort((a, b) => (a.range && b.range ? a.range.compareBoundaryPoints(Range.START_TO_START, b.range) : Number(!a.range) - Number(!b.range)));
  list.querySelector("ol")?.replaceChildren(...shown.map(entryOf));
  list.hidden = false;
  list.toggleAttribute("data-empty", shown.length === 0);
}

/** @param {unknown} error */
const reasonOf = (error) => (error instanceof Error ? error.message : String(error));

/** @param {Quote} quote @param {string} styleClass */
async function add(quote, styleClass, value = "") {
  try {
    const item = placed(await send("POST", "/annotations", documentOf(styleClass, value, quote)));
    shown.push(item);
    draw();
    return item;
  } catch (error) {
    say(`The highlight was not saved. ${reasonOf(error)}`);
  }
}

/** The highlight that has just these words already. @param {Quote} quote */
function existing(quote) {
  const range = find(quote);
  return shown.find((s) => range && s.range?.compareBoundaryPoints(Range.START_TO_START, range) === 0 && s.range.compareBoundaryPoints(Range.END_TO_END, range) === 0);
}

/** @param {Shown} item @param {string} styleClass @param {string} value */
async function save(item, styleClass, value) {
  const { id, modified } = item.annotation;
  try {
    const saved = await send("PUT", id, documentOf(styleClass, value), modified);
    // The reply places it in the latest version, which this page may not be.
    item.annotation = { ...item.annotation, modified: saved.modified, body: saved.body, target: { ...item.annotation.target, styleClass } };
  } catch (error) {
    if (/** @type {{status?: number}} */ (error).status !== 412) throw error;
    const now = await send("GET", id);
    Object.assign(item.annotation, { modified: now.modified, body: now.body });
    throw new Error(`It was changed elsewhere, and now says “${now.body?.value ?? ""}”. Save again to replace that.`);
  } finally {
    draw();
  }
}

/** @param {Shown | undefined} item */
function edit(item) {
  if (!item?.range) return;
  edited = item;
  [colour.value, note.value, problem.textContent] = [item.annotation.target.styleClass, item.annotation.body?.value ?? "", ""];
  showBeside(editor, item.range);
  note.focus({ preventScroll: true });
}

/** Saves and closes the editor. If that fails, it stays open with what was typed. */
async function finish() {
  const item = edited;
  if (!item) return;
  edited = null;
  try {
    const { target, body } = item.annotation;
    if (colour.value !== target.styleClass || note.value.trim() !== (body?.value ?? "")) await save(item, colour.value, note.value);
    if (!edited) editor.togglePopover(false);
  } catch (error) {
    edited = item;
    problem.textContent = `This was not saved. ${reasonOf(error)}`;
  }
}

async function remove() {
  const item = edited;
  if (!item) return;
  try {
    await send("DELETE", item.annotation.id);
  } catch (error) {
    if (/** @type {{status?: number}} */ (error).status !== 404) return void (problem.textContent = `This was not removed. ${reasonOf(error)}`);
  }
  [edited, shown] = [null, shown.filter((other) => other !== item)];
  editor.togglePopover(false);
  draw();
  const [undo, typed] = [element("button", "Undo"), note.value];
  undo.addEventListener("click", async () => (await add(item.annotation.target.selector, item.annotation.target.styleClass, typed)) && say("It is back."), { once: true });
  say("The highlight is removed. ", undo);
}

for (const name of colours) {
  const button = addAction("", (quote) => {
    const item = existing(quote);
    return item ? save(item, name, item.annotation.body?.value ?? "").catch((error) => say(reasonOf(error))) : add(quote, name);
  }, 0);
  button.ariaLabel = button.title = `Highlight in ${name}`;
  button.dataset.colour = name;
}
addAction("Note", async (quote) => edit(existing(quote) ?? (await add(quote, colours[0]))), 1);

editor.addEventListener("submit", (event) => {
  event.preventDefault();
  const action = event.submitter?.getAttribute("value");
  if (action === "remove") remove();
  else if (action === "link" && edited) copyLink(edited.annotation.target.selector);
  else finish();
});
addEventListener("keydown", (event) => {
  if (event.key !== "Escape" || !edited) return;
  if (!problem.textContent) return void finish();
  edited = null; // it cannot be saved, and the reader has been told
  editor.togglePopover(false);
});
addEventListener("pagehide", () => problem.textContent || finish());
addEventListener("click", async ({ target, clientX: x, clientY: y }) => {
  if (!(target instanceof Element) || target.closest("#pm-note, #pm-highlights, #pm-selection, #pm-message") || problem.textContent && edited) return;
  await finish();
  if (edited || !text.contains(target) || target.closest("a") || !getSelection()?.isCollapsed) return;
  edit(shown.findLast(({ range }) => [...(range?.getClientRects() ?? [])].some((box) => x >= box.left && x <= box.right && y >= box.top && y <= box.bottom)));
});

async function load() {
  try {
    const container = await send("GET", `/annotations?source=${encodeURIComponent(source)}`);
    for (let page = container.first; page; page = page.next && (await send("GET", page.next))) {
      shown.push(...page.items.filter((/** @type {Annotation} */ a) => a.target.selector && !shown.some((s) => s.annotation.id === a.id)).map(placed));
    }
    draw();
  } catch (error) {
    say(`Your highlights could not be loaded. ${reasonOf(error)}`);
  }
}

load();
