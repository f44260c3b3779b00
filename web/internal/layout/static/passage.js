// Turns ranges of a text into quotes, and back. As on the server, white space and invisible characters never count.

/** @typedef {{exact: string, prefix: string, suffix: string}} Quote */

const ignored = /[\s\u0085\p{Cf}]/gu;
const notText = "annotation, annotation-xml, rp, rt, rtc, style";

/** @param {string} text */
const keyOf = (text) => text.replace(ignored, "");

/** The element that holds the page's text. Its data-source is the address by which annotations name it. */
export const text = /** @type {HTMLElement} */ (document.querySelector("main > [data-text]"));

/** @type {{nodes: Text[], starts: number[], key: string} | undefined} */
let index;

/** The text's nodes, and where each starts among the characters that count. It is made when it is first needed. */
export function indexed() {
  if (index) return index;
  index = { nodes: [], starts: [], key: "" };
  const walker = document.createTreeWalker(text, NodeFilter.SHOW_TEXT | NodeFilter.SHOW_ELEMENT,
    (node) => (node instanceof Element && node.matches(notText) ? NodeFilter.FILTER_REJECT : NodeFilter.FILTER_ACCEPT));
  for (let node; (node = walker.nextNode());) {
    const key = node instanceof Text && keyOf(node.data);
    if (!key) continue;
    index.nodes.push(/** @type {Text} */ (node));
    index.starts.push(index.key.length);
    index.key += key;
  }
  return index;
}

/** The first of count numbers for which a test holds, which then holds for all later ones. @param {number} count @param {(n: number) => boolean} holds */
export function firstWhere(count, holds) {
  let low = 0;
  for (let high = count; low < high;) {
    const middle = (low + high) >> 1;
    if (holds(middle)) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** The node and the offset of a character that counts. @param {number} at @returns {[Text, number]} */
function pointAt(at) {
  const { nodes, starts } = indexed();
  const i = firstWhere(starts.length, (n) => starts[n] > at) - 1;
  const { data } = nodes[i];
  return [nodes[i], firstWhere(data.length, (n) => keyOf(data.slice(0, n + 1)).length > at - starts[i])];
}

/** @param {number} start @param {number} end */
export function rangeOf(start, end) {
  const range = new Range();
  const [last, offset] = pointAt(end - 1);
  range.setStart(...pointAt(start));
  range.setEnd(last, offset + 1);
  return range;
}

/** How many characters that count come before a point. @param {Node} node @param {number} offset */
function countBefore(node, offset) {
  const { nodes, starts, key } = indexed();
  const point = new Range();
  point.setStart(node, offset);
  const i = firstWhere(nodes.length, (n) => point.comparePoint(nodes[n], nodes[n].length) >= 0);
  return (starts[i] ?? key.length) + (nodes[i] === node ? keyOf(nodes[i].data.slice(0, offset)).length : 0);
}

/** @param {number} start @param {number} end */
function wordsOf(start, end) {
  if (start >= end) return "";
  const copy = rangeOf(start, end).cloneContents();
  for (const element of copy.querySelectorAll(notText)) element.remove();
  for (const element of copy.querySelectorAll("br, div, p, li, td, th, dt, dd, h1, h2, h3, h4, h5, h6")) element.after(" ");
  return (copy.textContent ?? "").replace(/\s+/g, " ").trim();
}

/** Whether there is white space before a character that counts. @param {number} at */
const spaceAt = (at) => (at > 0 && at < indexed().key.length && wordsOf(at - 1, at + 1).includes(" ") ? " " : "");

/** Quotes the part of a range that is in the text, with enough around it to tell it from any other. @param {Range} range @returns {Quote | null} */
export function quoteOf(range) {
  const { key } = indexed();
  const [start, end] = [countBefore(range.startContainer, range.startOffset), countBefore(range.endContainer, range.endOffset)];
  if (start >= end) return null;
  /** Keeps a surrogate pair whole. @param {number} at */
  const whole = (at) => Math.max(0, Math.min(key.length, /[\udc00-\udfff]/.test(key[at] ?? "") ? at + 1 : at));
  for (let context = 24; ; context *= 2) {
    const [from, to] = [whole(start - context), whole(end + context)];
    if (context > 1000 || key.indexOf(key.slice(from, to)) === key.lastIndexOf(key.slice(from, to))) {
      return { exact: wordsOf(start, end), prefix: wordsOf(from, start) + spaceAt(start), suffix: spaceAt(end) + wordsOf(end, to) };
    }
  }
}

/** Finds the place of the exact words whose surroundings fit best. @param {Quote} quote */
export function find(quote) {
  const { key } = indexed();
  const [exact, prefix, suffix] = [quote.exact, quote.prefix, quote.suffix].map(keyOf);
  let [best, most] = [-1, -1];
  for (let at = exact ? key.indexOf(exact) : -1; at >= 0; at = key.indexOf(exact, at + 1)) {
    let [before, after] = [0, 0];
    while (before < prefix.length && key[at - 1 - before] === prefix[prefix.length - 1 - before]) before++;
    while (after < suffix.length && key[at + exact.length + after] === suffix[after]) after++;
    if (before + after > most) [best, most] = [at, before + after];
  }
  return best < 0 ? null : rangeOf(best, best + exact.length);
}

/** Brings a range into view, in whatever direction the text runs, and unfolds what hides it. @param {Range} range @param {"start" | "center"} where */
export function reveal(range, where) {
  const parent = /** @type {Element} */ (range.startContainer.parentElement);
  for (let fold = parent.closest("details"); fold; fold = fold.parentElement?.closest("details") ?? null) fold.open = true;
  parent.scrollIntoView({ block: "nearest", inline: "nearest" });
  const box = range.getClientRects()[0];
  if (!box) return;
  const frame = text.getBoundingClientRect();
  if (!text.dataset.flow) scrollBy(0, box.top - (where === "start" ? 0 : innerHeight / 3));
  else if (where === "center") text.scrollBy(box.left - (frame.left + frame.right) / 2, 0);
  else text.scrollBy(text.dataset.flow === "vertical-rl" ? box.right - frame.right : box.left - frame.left, 0);
}

/** The fragment of a link to a passage, as the W3C's note "Selectors and States" writes one. @param {Quote} quote */
export function fragmentOf({ exact, prefix, suffix }) {
  /** @param {string} words */
  const escaped = (words) => encodeURIComponent(words).replace(/[()]/g, (sign) => `%${sign.charCodeAt(0).toString(16)}`);
  return `#selector(type=TextQuoteSelector,exact=${escaped(exact)},prefix=${escaped(prefix)},suffix=${escaped(suffix)})`;
}

/** @param {string} fragment @returns {Quote | null} */
export function quoteIn(fragment) {
  // Programs that make links of plain text often leave a closing bracket out.
  const fields = fragment.match(/^#selector(?:\(|%28)(.*?)\)?$/)?.[1];
  if (!fields) return null;
  const named = new URLSearchParams(fields.replaceAll("+", "%2B").replaceAll("&", "%26").replaceAll(",", "&"));
  return { exact: named.get("exact") ?? "", prefix: named.get("prefix") ?? "", suffix: named.get("suffix") ?? "" };
}
