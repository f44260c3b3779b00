// Improves the book reader: keys, notes in place, and words looked up.

import { showNotes, lookUpSelections } from "./reader-aside.js";
import { turnByKeys } from "./page-keys.js";

const text = /** @type {HTMLElement} */ (document.querySelector("pm-text"));
const turn = document.getElementById("pm-turn");
const contents = document.getElementById("pm-contents");

/** Scrolls text that runs sideways, and reports whether there was more of it. @param {number} pixels */
function scrollSideways(pixels) {
  const before = text.scrollLeft;
  text.scrollBy({ left: pixels, behavior: "instant" });
  return Math.abs(text.scrollLeft - before) >= 1;
}

function showCurrentEntry() {
  const current = contents?.querySelector("[aria-current]");
  if (!contents || !current) return;
  const top = current.getBoundingClientRect().top - contents.getBoundingClientRect().top;
  if (top < 0 || top > contents.clientHeight * 0.75) contents.scrollTop += top - contents.clientHeight / 3;
}

// Firefox lets no element math scroll.
const mathCannotScroll = CSS.supports("-moz-appearance", "none");

function wrapWideFormulas() {
  const content = new Range();
  const wide = [...text.querySelectorAll(':not(pm-formula, [data-type="equation"]) > math')].filter((math) => {
    content.selectNodeContents(math);
    return content.getBoundingClientRect().width > text.clientWidth;
  });
  for (const math of wide) {
    const wrapper = document.createElement("pm-formula");
    math.replaceWith(wrapper);
    wrapper.append(math);
  }
}

/** Shrinks a fixed layout to the window, and lets the keyboard reach what is too wide for it. */
function fit() {
  const page = text.firstElementChild;
  if (text.dataset.width && page instanceof HTMLElement) page.style.zoom = String(Math.min(1, text.clientWidth / Number(text.dataset.width)));
  if (mathCannotScroll && !text.dataset.flow && !text.dataset.width) wrapWideFormulas();
  for (const wide of text.querySelectorAll('table, pre, math, pm-formula, [data-type="equation"]')) {
    if (wide.scrollWidth > wide.clientWidth + 1 && getComputedStyle(wide).overflowX === "auto") {
      wide.setAttribute("tabindex", "0");
      wide.setAttribute("data-scrolls", "");
    }
  }
}

if (turn) {
  turnByKeys(turn, (step) => (Boolean(text.dataset.flow) || document.activeElement === text) && scrollSideways(step * text.clientWidth * 0.85));
}
if (text.dataset.flow) {
  const onward = text.dataset.flow === "vertical-rl" ? -1 : 1;
  text.addEventListener("wheel", (event) => {
    if (!event.ctrlKey && Math.abs(event.deltaY) > Math.abs(event.deltaX) && scrollSideways(onward * event.deltaY)) event.preventDefault();
  }, { passive: false });
}
contents?.addEventListener("toggle", showCurrentEntry);
contents?.addEventListener("click", (event) => {
  if (event.target instanceof Element && event.target.closest("a") && contents.matches(":popover-open")) contents.hidePopover();
});
showCurrentEntry();
new ResizeObserver(() => requestAnimationFrame(fit)).observe(text);
showNotes(text);
lookUpSelections(text);
