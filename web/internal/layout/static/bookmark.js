// Brings a reader back to where they were in a book. The browser keeps the place, as a count of characters, which holds at any text size.

import { firstWhere, indexed, rangeOf, reveal, text } from "./passage.js";

/** @typedef {{page: string, offset: number}} Bookmark */

/** @param {string} work @returns {Bookmark | null} */
function bookmarkIn(work) {
  try {
    return JSON.parse(localStorage.getItem(`pressmark_place_${work}`) ?? "null");
  } catch { // storage is off
    return null;
  }
}

/** The first character that has not been scrolled out of sight. */
function firstInView() {
  const { nodes, starts, key } = indexed();
  const frame = text.getBoundingClientRect();
  /** @param {Range} range */
  const reached = (range) => {
    const box = range.getBoundingClientRect();
    if (!text.dataset.flow) return box.height > 0 && box.bottom > 4;
    return box.width > 0 && (text.dataset.flow === "vertical-rl" ? box.left < frame.right - 4 : box.right > frame.left + 4);
  };
  const whole = new Range();
  const i = nodes.findIndex((node) => (whole.selectNodeContents(node), reached(whole)));
  if (i < 0) return Math.max(0, key.length - 1);
  const last = (starts[i + 1] ?? key.length) - 1;
  return starts[i] + firstWhere(last - starts[i], (n) => reached(rangeOf(starts[i] + n, starts[i] + n + 1)));
}

/** @param {string} work @param {string} page */
async function keepPlace(work, page) {
  const kept = bookmarkIn(work);
  const arrival = /** @type {PerformanceNavigationTiming | undefined} */ (performance.getEntriesByType("navigation")[0])?.type;
  let offset = 0;
  if (arrival !== "navigate") offset = (text.dataset.flow && history.state?.offset) || 0; // a browser restores only its window's scrolling
  else if (kept?.page === page && !location.hash && !location.search && document.referrer.split(/[?#]/)[0] !== location.href) offset = kept.offset;
  await document.fonts.ready;
  if (offset > 0 && offset < indexed().key.length && !text.scrollLeft && (text.dataset.flow || !scrollY)) reveal(rangeOf(offset, offset + 1), "start");

  let timer = 0;
  function save() {
    const offset = (text.dataset.flow ? text.scrollLeft : scrollY) ? firstInView() : 0;
    try {
      history.replaceState({ offset }, "");
      localStorage.setItem(`pressmark_place_${work}`, JSON.stringify({ page, offset }));
    } catch { /* storage is off */ }
  }
  addEventListener("scroll", () => {
    clearTimeout(timer);
    timer = setTimeout(save, 250);
  }, { capture: true, passive: true });
  for (const moment of ["pageshow", "pagehide"]) addEventListener(moment, save);
  save();
}

/** Offers the kept page on a book's front, if this version has it. @param {HTMLAnchorElement} start @param {string} work */
function offerPlace(start, work) {
  const kept = bookmarkIn(work);
  const entry = kept && [...document.links].find((link) => link.closest("nav.contents") && link.pathname.includes(`:${kept.page}`));
  if (!entry) return;
  const onward = document.getElementById("pm-continue") ?? Object.assign(document.createElement("a"), { id: "pm-continue", className: start.className });
  Object.assign(onward, { href: entry.pathname, textContent: "Continue reading", title: entry.textContent });
  start.classList.remove("primary");
  start.before(onward);
}

const start = document.querySelector("a[data-starts]");
if (text?.dataset.work && text.dataset.page) keepPlace(text.dataset.work, text.dataset.page);
else if (start instanceof HTMLAnchorElement) {
  const offer = () => offerPlace(start, start.dataset.starts ?? "");
  addEventListener("pageshow", offer);
  offer();
}
