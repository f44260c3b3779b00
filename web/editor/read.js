// Reads a page's XHTML into the editor's document. What fits no node is kept as markup.

import { Fragment } from "prosemirror-model";
import { readXML, schema, XHTML } from "./schema.js";

/** @typedef {import("prosemirror-model").Node} Node */
/** @typedef {import("prosemirror-model").Mark} Mark */

const blockTags = `address, article, aside, blockquote, caption, center, dd, details, dir, div, dl, dt, fieldset, figcaption, figure, footer,
  h1, h2, h3, h4, h5, h6, header, hgroup, hr, legend, li, main, menu, nav, ol, p, pre, section, summary, table, ul`;
const keptTags = /^(audio|embed|map|object|picture|script|style|title|video)$/;
const blank = /^[ \t\r\n]*$/;

/** @type {Record<string, Record<string, string>>} */
const parts = {
  list: { li: "item" },
  table: { caption: "caption", colgroup: "columns", col: "columns", thead: "rows", tbody: "rows", tfoot: "rows", tr: "row" },
  rows: { tr: "row" },
  row: { td: "cell", th: "cell" },
};

let serial = 0;

/** @param {ChildNode} child @returns {child is Element} */
const isHTML = (child) => child instanceof Element && child.namespaceURI === XHTML && !keptTags.test(child.localName);

/** @param {ChildNode} child @returns {boolean} */
const isBlock = (child) => isHTML(child) && (child.matches(blockTags) || [...child.childNodes].some(isBlock));

/** @param {ChildNode} child */
const markupOf = (child) => ({ markup: new XMLSerializer().serializeToString(child).replace(/^(<[^ >]+) xmlns="http:\/\/www.w3.org\/1999\/xhtml"/, "$1") });

/** Each prefix is declared where it is used, so that an element can be moved. @param {Element} element */
function describe(element) {
  const attributes = new Map();
  for (const { name, value, prefix, namespaceURI } of element.attributes) {
    if (name === "xmlns" || prefix === "xmlns") continue;
    attributes.set(name, value);
    if (prefix && prefix !== "xml") attributes.set(`xmlns:${prefix}`, namespaceURI);
  }
  return { tag: element.localName, attributes: [...attributes], serial: ++serial };
}

/** @param {string} text @param {readonly Mark[]} marks @returns {Node[]} */
function collapsed(text, marks) {
  const pieces = text.split(/([ \t\r\n]{2,}|[\t\r\n])/);
  return pieces.flatMap((piece, i) => {
    if (i % 2) return schema.text(" ", schema.mark("space", { raw: piece }).addToSet(marks));
    return piece ? schema.text(piece, marks) : [];
  });
}

/** @param {ChildNode | string} child @param {readonly Mark[]} marks @param {boolean} verbatim @returns {Node[]} */
function inline(child, marks, verbatim) {
  if (typeof child === "string" || child instanceof Text) {
    const text = typeof child === "string" ? child : child.data;
    return verbatim && text ? [schema.text(text, marks)] : collapsed(text, marks);
  }
  if (!isHTML(child) || (!child.firstChild && !child.matches("img, br"))) {
    return [schema.node(child instanceof Element && child.localName === "math" ? "formula" : "keptInline", markupOf(child), [], marks)];
  }
  if (!child.firstChild) return [schema.node(child.localName === "img" ? "image" : "break", describe(child), [], marks)];
  const inside = schema.mark(child.matches("a[href]") ? "link" : "element", describe(child)).addToSet(marks);
  return [...child.childNodes].flatMap((next) => inline(next, inside, verbatim || child.matches('code[data-display="block"]')));
}

/** @param {ChildNode[]} children @param {object} attrs */
function paragraph(children, attrs) {
  const run = children.map((child) => (child instanceof Text ? child.data : child));
  /** @param {number} at @param {RegExp} edge */
  const cut = (at, edge) => {
    const text = run[at];
    if (typeof text !== "string") return "";
    run[at] = text.replace(edge, "");
    return text.match(edge)?.[0] ?? "";
  };
  const edges = { lead: cut(0, /^[ \t\r\n]+/), trail: cut(run.length - 1, /(?<![ \t\r\n])[ \t\r\n]+$/) };
  return schema.node("paragraph", { ...attrs, ...edges }, run.flatMap((child) => inline(child, [], false)));
}

/** @param {Node} node @param {string} tail */
const withTail = (node, tail) => node.type.create({ ...node.attrs, tail: node.attrs.tail + tail }, node.content);

/**
 * Reads the children that stand alone, and each run of text between them.
 * @param {Element} parent
 * @param {(child: ChildNode) => boolean} standsAlone
 * @param {(child: Element) => Node} read
 */
function content(parent, standsAlone, read) {
  /** @type {Node[]} */
  const nodes = [];
  /** @type {ChildNode[]} */
  let run = [];
  let lead = "";
  const endRun = () => {
    const space = run.map((child) => (child instanceof Text ? child.data : "<")).join("");
    if (!blank.test(space)) nodes.push(paragraph(run, { tag: "" }));
    else if (nodes.length) nodes.push(withTail(/** @type {Node} */ (nodes.pop()), space));
    else lead = space;
    run = [];
  };
  for (const child of parent.childNodes) {
    if (standsAlone(child)) {
      endRun();
      nodes.push(read(/** @type {Element} */ (child)));
    } else run.push(child);
  }
  endRun();
  return { lead, nodes };
}

/** @param {Element} parent */
function blocks(parent) {
  const { lead, nodes } = content(parent, isBlock, block);
  return { lead, nodes: nodes.length ? nodes : [schema.node("paragraph", { tag: "" })] };
}

/** Reads an element as a type of node, or as markup if its content does not fit that. @param {string} type @param {Element} element @returns {Node} */
function as(type, element) {
  if (type === "columns") return schema.node(type, markupOf(element));
  const attrs = describe(element);
  const own = parts[type];
  const { lead, nodes } = own ? content(element, (child) => isHTML(child) && Object.hasOwn(own, child.localName), (child) => as(own[child.localName], child)) : blocks(element);
  if (schema.nodes[type].validContent(Fragment.from(nodes))) return schema.node(type, { ...attrs, lead }, nodes);
  return schema.node("keptBlock", markupOf(element));
}

/** @param {Element} element @returns {Node} */
function block(element) {
  const children = [...element.childNodes];
  if (element.matches("hr")) return schema.node("keptBlock", markupOf(element));
  if (element.matches("ul, ol")) return as("list", element);
  if (element.matches("table")) return as("table", element);
  if (children.some(isBlock) || element.matches("figure, blockquote, aside, dl")) return as("box", element);
  const attrs = describe(element);
  if (element.matches("pre")) return schema.node("preformatted", attrs, children.flatMap((child) => inline(child, [], true)));
  return paragraph(children, attrs);
}

/** Throws for markup that is not well-formed. @param {string} body the content of a page's body */
export function readPage(body) {
  const { lead, nodes } = blocks(readXML(body));
  return schema.node("doc", { lead }, nodes);
}

/** @param {string} markup of one block */
export const readBlock = (markup) => readPage(markup).child(0);
