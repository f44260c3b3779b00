// Offers actions on the selected words, and shows the passage that a link names.

import { find, fragmentOf, quoteIn, quoteOf, reveal, text } from "./passage.js";
import { signedIn } from "./site.js";

/** @typedef {import("./passage.js").Quote} Quote */

const bar = /** @type {HTMLElement} */ (document.getElementById("pm-selection"));
const message = /** @type {HTMLElement} */ (document.getElementById("pm-message"));

/** @type {Range | null} */
let selected = null;
let pointerDown = false;
let timer = 0;

/** Adds a button to the bar. Those of a lower order come first. @param {string} label @param {(quote: Quote) => unknown} act */
export function addAction(label, act, order = 10) {
  const button = Object.assign(document.createElement("button"), { className: "quiet", textContent: label });
  button.dataset.order = String(order);
  button.addEventListener("click", () => {
    const quote = selected && quoteOf(selected);
    getSelection()?.removeAllRanges();
    hide();
    if (quote) act(quote);
  });
  bar.insertBefore(button, [...bar.querySelectorAll("button")].find((other) => Number(other.dataset.order) > order) ?? null);
  return button;
}

/** Says something for a few seconds. @param {...(string | Node)} content */
export function say(...content) {
  const line = document.createElement("p");
  line.append(...content);
  message.replaceChildren(line);
  const fade = () => (line.matches(":hover, :focus-within") ? setTimeout(fade, 2000) : line.remove());
  setTimeout(fade, 8000);
}

/** Opens a popover below a range, or above if there is no room. @param {HTMLElement} popover @param {Range} range */
export function showBeside(popover, range) {
  // A touch screen draws its own handles under a selection.
  const gap = matchMedia("(pointer: coarse)").matches ? 28 : 8;
  const box = range.getBoundingClientRect();
  popover.togglePopover(true);
  const { offsetWidth: width, offsetHeight: height } = popover;
  const top = box.bottom + gap + height < innerHeight ? box.bottom + gap : box.top - gap - height;
  popover.style.left = `clamp(8px, ${scrollX + (box.left + box.right - width) / 2}px, 100% - ${width + 8}px)`;
  popover.style.top = `${scrollY + Math.max(8, Math.min(top, innerHeight - height - 8))}px`;
}

function hide() {
  selected = null;
  bar.togglePopover(false);
}

function followSelection() {
  const selection = getSelection();
  const range = selection?.rangeCount && !selection.isCollapsed ? selection.getRangeAt(0) : null;
  if (pointerDown || bar.contains(document.activeElement)) return;
  if (!range?.intersectsNode(text) || !quoteOf(range)) return hide();
  selected = range.cloneRange();
  showBeside(bar, range);
}

function followSoon() {
  clearTimeout(timer);
  timer = setTimeout(followSelection, 150);
}

document.addEventListener("selectionchange", followSoon);
addEventListener("pointerdown", (event) => {
  const onBar = bar.contains(/** @type {Node} */ (event.target));
  pointerDown = onBar || event.pointerType === "mouse"; // a finger that selects may never be reported as lifted
  if (!onBar) hide();
});
for (const end of ["pointerup", "pointercancel"]) {
  addEventListener(end, () => {
    pointerDown = false;
    followSoon();
  });
}
bar.addEventListener("mousedown", (event) => event.preventDefault()); // or the selection would be lost
bar.addEventListener("focusout", followSoon);
addEventListener("keydown", (event) => {
  if (selected && event.key === "Escape") hide();
  if (selected && event.key === "Tab" && !event.shiftKey && !bar.contains(document.activeElement) && !bar.dataset.visited) {
    event.preventDefault();
    bar.dataset.visited = "true"; // so that Tab can leave it again
    bar.querySelector("button")?.focus();
  }
});
bar.addEventListener("toggle", () => delete bar.dataset.visited);

/** @param {Quote} quote */
export async function copyLink(quote) {
  const link = new URL((text.dataset.source ?? "") + fragmentOf(quote), location.href).href;
  try {
    await navigator.clipboard.writeText(link);
    say("The link is copied.");
  } catch { // the clipboard needs HTTPS and the reader's leave
    const field = Object.assign(document.createElement("input"), { value: link, readOnly: true, ariaLabel: "The link" });
    say("Copy this link: ", field);
    field.focus();
    field.select();
  }
}

/** Leads to the form for a correction, by way of the login if need be. @param {Quote} quote */
function suggest({ exact, prefix, suffix }) {
  if (exact.length > 1000) return say("Select only the words that are wrong, or their sentence.");
  const book = text.dataset.source?.match(/^\/contents\/([^:]+)/)?.[1] ?? "";
  const fields = { book, in: text.dataset.page ?? "", exact, prefix: [...prefix].slice(-64).join(""), suffix: [...suffix].slice(0, 64).join("") };
  location.assign(`/workspace/corrections?${new URLSearchParams(fields)}`);
}

async function showLinkedPassage() {
  const quote = quoteIn(location.hash);
  const range = quote && find(quote);
  if (quote && !range) say("The linked passage is not on this page. The text may have changed.");
  if (!range) return CSS.highlights.delete("pm-passage");
  CSS.highlights.set("pm-passage", new Highlight(range));
  await document.fonts.ready;
  reveal(range, "center");
}

addEventListener("hashchange", showLinkedPassage);
showLinkedPassage();

// A preview has no address that lasts.
if (text.dataset.source) {
  addAction("Copy link", copyLink, 5);
  signedIn.then((known) => {
    if (self !== top) return; // a page in another site's frame must not act for its reader
    if (text.dataset.page) addAction("Suggest a correction", suggest, 20);
    if (known) import("./highlights.js");
    else addAction("Log in to highlight", (quote) => location.assign(`/login?next=${encodeURIComponent(text.dataset.source + fragmentOf(quote))}`), 0);
  });
}
