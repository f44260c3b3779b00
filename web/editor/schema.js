// The editor's document. Its nodes and marks are few and general: each keeps the tag, the
// attributes and the white space of its element, so any page is written back as it was read.

import { Schema } from "prosemirror-model";

/** @typedef {import("prosemirror-model").Node} Node */
/** @typedef {import("prosemirror-model").Mark} Mark */
/** @typedef {import("prosemirror-model").DOMOutputSpec} Shown */
/** @typedef {[name: string, value: string][]} Attributes */

export const XHTML = "http://www.w3.org/1999/xhtml";

/** Gives the address at which a picture can be seen, which for a new one is the draft's. */
export const pictures = { address: (/** @type {string} */ src) => src };

/** @param {Node | Mark} of @param {string} name @returns {string | undefined} */
export const attribute = (of, name) => /** @type {Attributes | undefined} */ (of.attrs.attributes)?.find(([key]) => key === name)?.[1];

/** @param {Attributes} attributes @param {string} name @param {string} value @returns {Attributes} */
export function withAttribute(attributes, name, value) {
  const known = attributes.some(([key]) => key === name);
  return known ? attributes.map(([key, old]) => [key, key === name ? value : old]) : [...attributes, [name, value]];
}

/**
 * `serial` numbers the elements that were read, in order, and is 0 for a new one. `lead` and
 * `trail` are the white space at both ends of an element, and `tail` that after it.
 * @param {string} tag
 */
const kept = (tag) => ({
  tag: { default: tag }, attributes: { default: [] }, serial: { default: 0 }, lead: { default: "" }, trail: { default: "" }, tail: { default: "" },
});

// A book's ids, classes and styles could clash with the site's, so only these are shown.
const shownAttribute = /^(data-(type|effect|display|align|label)|lang|dir|colspan|rowspan|start|type)$/;
const shownTags = new Set(`abbr b bdi blockquote caption cite code dd del dfn dl dt em figcaption figure h1 h2 h3 h4 h5 h6 i ins kbd li mark ol p
  pre q rp rt ruby s samp small strong sub sup table tbody td tfoot th thead tr u ul var`.split(/\s+/));

/** @param {Node | Mark} of @param {string} otherwise the tag for an element that is not shown as itself @returns {Shown} */
function show(of, otherwise) {
  const shown = Object.fromEntries(/** @type {Attributes} */ (of.attrs.attributes).filter(([name]) => shownAttribute.test(name)));
  if (attribute(of, "role") === "doc-footnote") shown["data-type"] = "footnote";
  if (of.attrs.tag === "div" && shown["data-type"] === "document-title") Object.assign(shown, { role: "heading", "aria-level": "2" });
  const isBoxOfText = of.type.name === "box" && /^(p|h\d|pre)$/.test(of.attrs.tag);
  return [shownTags.has(of.attrs.tag) && !isBoxOfText ? of.attrs.tag : otherwise, shown, 0];
}

/** Reads markup into an element that holds it. @param {string} markup @returns {Element} */
export function readXML(markup) {
  const page = new DOMParser().parseFromString(`<div xmlns="${XHTML}">${markup}</div>`, "application/xhtml+xml");
  const error = page.querySelector("parsererror");
  if (error) throw new Error((error.querySelector("div") ?? error).textContent?.trim());
  return page.documentElement;
}

/** Markup that is not edited is shown without what could run, load or restyle anything. @param {string} markup */
export function inert(markup) {
  const holder = readXML(markup);
  for (const element of holder.querySelectorAll("*")) {
    const unwanted = /^(script|style|link|meta|base|iframe|object|embed|audio|video|form|annotation(-xml)?)$/i.test(element.localName);
    if (unwanted) element.remove();
    for (const { name, value } of [...element.attributes]) {
      if (/^(on|id$|class$|srcset$|name$)/i.test(name) || (/(src|href)$/i.test(name) && !value.startsWith("/resources/"))) element.removeAttribute(name);
    }
  }
  return document.importNode(holder, true);
}

/** @param {string} tag @returns {(node: Node) => Shown} */
const showKept = (tag) => (node) => {
  const holder = inert(node.attrs.markup);
  const seen = holder.textContent?.trim() || holder.querySelector("svg, img, hr, math");
  const name = node.attrs.markup.match(/[\w-]+/)?.[0];
  const shown = { class: `ed-${node.type.name}`, title: node.type.name === "formula" ? "Formula" : `<${name}>, which the source view can change` };
  return seen ? [tag, shown, ...holder.childNodes] : [tag, { ...shown, class: "ed-unseen" }, name === "a" || name === "span" ? "⚓" : `<${name}>`];
};

/** @param {Node} node @returns {Shown} */
function showImage(node) {
  const src = pictures.address(attribute(node, "src") ?? "");
  const alt = attribute(node, "alt") ?? "A picture without a text alternative";
  return ["img", { alt, loading: "lazy", width: attribute(node, "width"), src: /^(\/\w|data:image\/)/.test(src) ? src : undefined }];
}

const markup = { markup: {}, tail: { default: "" } };

/** @param {string} tag @param {string} content @param {import("prosemirror-model").NodeSpec} [more] */
const holder = (tag, content, more) => ({ attrs: kept(tag), content, toDOM: (/** @type {Node} */ node) => show(node, "div"), ...more });

export const schema = new Schema({
  nodes: {
    doc: { attrs: { lead: { default: "" } }, content: "block+" },
    // A paragraph, a heading or a title. With no tag, it is text that stands between blocks, or alone in an item or a cell.
    paragraph: holder("p", "inline*", { group: "block", defining: true }),
    preformatted: holder("pre", "inline*", { group: "block", defining: true, code: true }),
    // Any element that holds blocks. Deleting at its edge does not take an exercise apart.
    box: holder("div", "block+", { group: "block", defining: true, isolating: true }),
    list: holder("ul", "item+", { group: "block" }),
    item: holder("li", "block+", { defining: true }),
    table: holder("table", "(rows | row | caption | columns)+", { group: "block", isolating: true, allowGapCursor: false }),
    caption: holder("caption", "block+", { isolating: true }),
    columns: { attrs: markup, selectable: false, toDOM: () => ["colgroup"] },
    rows: holder("tbody", "row+", { isolating: true }),
    row: holder("tr", "cell+", { isolating: true }),
    cell: holder("td", "block+", { isolating: true }),
    keptBlock: { attrs: markup, group: "block", toDOM: showKept("div") },
    text: { group: "inline" },
    image: { attrs: kept("img"), group: "inline", inline: true, draggable: true, toDOM: showImage },
    break: { attrs: kept("br"), group: "inline", inline: true, selectable: false, toDOM: () => ["br"], leafText: () => "\n" },
    formula: { attrs: markup, group: "inline", inline: true, toDOM: showKept("span") },
    keptInline: { attrs: markup, group: "inline", inline: true, toDOM: showKept("span") },
  },
  marks: {
    link: { attrs: kept("a"), excludes: "", inclusive: false, toDOM: (mark) => ["span", { class: "ed-link", title: attribute(mark, "href") }, 0] },
    element: { attrs: kept("span"), excludes: "", toDOM: (mark) => show(mark, "span") },
    // White space that reads as one space, and is shown as one.
    space: { attrs: { raw: {} }, inclusive: false, toDOM: () => ["span", 0] },
  },
});
