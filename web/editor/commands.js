// What the toolbar and the keys do to text and blocks.

import { liftListItem, wrapInList } from "prosemirror-schema-list";
import { Selection, TextSelection } from "prosemirror-state";
import { readBlock } from "./read.js";
import { attribute, schema } from "./schema.js";

/** @typedef {import("prosemirror-state").Command} Command */
/** @typedef {import("prosemirror-state").EditorState} State */
/** @typedef {import("prosemirror-state").Transaction} Transaction */
/** @typedef {import("prosemirror-model").Node} Node */
/** @typedef {import("prosemirror-model").Mark} Mark */
/** @typedef {{is: (mark: Mark) => boolean, mark: Mark}} Style */

export const newID = () => `id-${Math.random().toString(36).slice(2, 10)}`;

/** The innermost node around the selection that fits, with its position. @param {State} state @param {(node: Node) => boolean} fits */
export function around({ selection: { $from } }, fits) {
  for (let depth = $from.depth; depth > 0; depth--) {
    if (fits($from.node(depth))) return { node: $from.node(depth), pos: $from.before(depth), index: $from.index(depth - 1) };
  }
}

/** @param {string} tag @param {RegExp} tags those that mean the same @returns {Style} */
const style = (tag, tags) => ({ is: (mark) => tags.test(attribute(mark, "data-effect") === "bold" ? "b" : mark.attrs.tag), mark: schema.mark("element", { tag }) });

export const styles = {
  bold: style("strong", /^(strong|b)$/), italic: style("em", /^(em|i)$/), sub: style("sub", /^sub$/), sup: style("sup", /^sup$/), code: style("code", /^code$/),
  /** @type {Style} */
  term: { is: (mark) => attribute(mark, "data-type") === "term", mark: schema.mark("element", { attributes: [["data-type", "term"]] }) },
};

/** @param {State} state @param {(mark: Mark) => boolean} is @returns {Mark[]} */
export function marksAt({ selection: { empty, $from, from, to }, storedMarks, doc }, is) {
  /** @type {Mark[]} */
  const marks = empty ? [...(storedMarks ?? $from.marks())] : [];
  doc.nodesBetween(from, to, (node) => void (empty || marks.push(...node.marks)));
  return marks.filter(is);
}

/** @param {Style} style @returns {Command} */
export const toggle = ({ is, mark }) => (state, dispatch) => {
  const { tr, selection: { empty, from, to } } = state;
  const present = new Set(marksAt(state, is));
  for (const old of present) empty ? tr.removeStoredMark(old) : tr.removeMark(from, to, old);
  if (!present.size) empty ? tr.addStoredMark(mark) : tr.addMark(from, to, mark);
  dispatch?.(tr);
  return true;
};

/** Makes the selected paragraphs headings, or the reverse. They keep their ids. @param {string} tag @returns {Command} */
export const setTag = (tag) => (state, dispatch) => {
  const { tr, selection: { from, to } } = state;
  state.doc.nodesBetween(from, to, (node, pos) => {
    const plain = node.isTextblock && /^(p|pre|h\d|)$/.test(node.attrs.tag);
    if (plain && node.attrs.tag !== tag) tr.setNodeMarkup(pos, schema.nodes[tag === "pre" ? "preformatted" : "paragraph"], { ...node.attrs, tag });
  });
  dispatch?.(tr);
  return tr.docChanged;
};

/** @param {"ul" | "ol"} tag @returns {Command} */
export const toggleList = (tag) => (state, dispatch) => {
  const list = around(state, (node) => node.type === schema.nodes.list);
  if (!list) return wrapInList(schema.nodes.list, { tag })(state, dispatch);
  if (list.node.attrs.tag === tag) return liftListItem(schema.nodes.item)(state, dispatch);
  dispatch?.(state.tr.setNodeAttribute(list.pos, "tag", tag));
  return true;
};

/** Puts the cursor into the first empty paragraph of the node at pos, or else after it. @param {Transaction} tr @param {number} pos */
function enter(tr, pos) {
  const end = pos + (tr.doc.nodeAt(pos)?.nodeSize ?? 0);
  let empty = 0;
  tr.doc.nodesBetween(pos, end, (node, at) => void (empty ||= at >= pos && node.isTextblock && !node.content.size ? at + 1 : 0));
  if (!empty && !tr.doc.resolve(end).nodeAfter?.isTextblock) tr.insert(end, schema.node("paragraph"));
  return tr.setSelection(TextSelection.create(tr.doc, empty || end + 1)).scrollIntoView();
}

/** Adds a block after the cursor's, or in the place of an empty paragraph. @param {State} state @param {string} markup */
export function addBlock(state, markup) {
  const { tr, selection } = state;
  const here = around(state, (node) => /^(figure|dl)$/.test(node.attrs.tag)) ?? around(state, (node) => node.isTextblock);
  const end = here ? here.pos + here.node.nodeSize : selection.to;
  const start = here && here.node.attrs.tag === "p" && !here.node.content.size ? here.pos : end;
  return enter(tr.replaceWith(start, end, readBlock(markup)), start);
}

/** @param {(id: string) => string} markup @returns {Command} */
export const insert = (markup) => (state, dispatch) => {
  dispatch?.(addBlock(state, markup(newID())));
  return true;
};

/** @param {Node} doc @param {(node: Node) => boolean} fits */
function findAll(doc, fits) {
  /** @type {{node: Node, pos: number}[]} */
  const found = [];
  doc.descendants((node, pos) => void (fits(node) && found.push({ node, pos })));
  return found;
}

/** @type {Command} */
export function insertFootnote(state, dispatch) {
  if (!dispatch || !state.selection.$to.parent.isTextblock) return state.selection.$to.parent.isTextblock;
  const [id, number] = [newID(), String(findAll(state.doc, (node) => attribute(node, "role") === "doc-footnote").length + 1)];
  const link = schema.mark("link", { attributes: [["href", `#${id}`], ["id", `${id}-ref`], ["role", "doc-noteref"]] });
  const tr = state.tr.insert(state.selection.to, schema.text(number, [schema.mark("element", { tag: "sup" }), link]));
  const end = tr.doc.content.size;
  tr.insert(end, readBlock(`<aside role="doc-footnote" id="${id}"><p><a href="#${id}-ref" role="doc-backlink">${number}.</a>\u00a0</p></aside>`));
  dispatch(tr.setSelection(Selection.atEnd(tr.doc)).scrollIntoView());
  return true;
}

/** Adds to the page's glossary, from which a recipe gathers a chapter's key terms. @type {Command} */
export function insertDefinition(state, dispatch) {
  if (!dispatch) return true;
  const [glossary] = findAll(state.doc, (node) => node.type === schema.nodes.box && attribute(node, "data-type") === "glossary");
  const definition = `<dl id="${newID()}"><dt></dt><dd></dd></dl>`;
  const pos = glossary ? glossary.pos + glossary.node.nodeSize - 1 : state.doc.content.size;
  dispatch(enter(state.tr.insert(pos, readBlock(glossary ? definition : `<div data-type="glossary">${definition}</div>`)), pos));
  return true;
}

/** @param {Node} node */
const isFrame = (node) => node.type === schema.nodes.table || (node.type === schema.nodes.box && !/^(problem|glossary)$/.test(attribute(node, "data-type") ?? ""));

/** Deletes the innermost box, figure or table. @type {Command} */
export function deleteFrame(state, dispatch) {
  const frame = around(state, isFrame);
  if (frame) dispatch?.(state.tr.delete(frame.pos, frame.pos + frame.node.nodeSize).scrollIntoView());
  return Boolean(frame);
}

/** Starts a paragraph after the innermost box, figure or table. @type {Command} */
export function leaveFrame(state, dispatch) {
  const frame = around(state, (node) => isFrame(node) && attribute(node, "data-type") !== "solution");
  if (!frame) return false;
  const end = frame.pos + frame.node.nodeSize;
  dispatch?.(enter(state.tr.insert(end, schema.node("paragraph")), end));
  return true;
}

/** Enter in an empty last paragraph leaves its box, as it leaves a list. In a term or a caption it moves on. @type {Command} */
export function leaveByEnter(state, dispatch) {
  const { $from, empty } = state.selection;
  const box = $from.depth > 1 && $from.node(-1);
  if (!empty || !box || box.type !== schema.nodes.box || $from.parentOffset < $from.parent.content.size) return false;
  const isLast = $from.indexAfter(-1) === box.childCount;
  if (/^(dd|figcaption)$/.test($from.parent.attrs.tag) && isLast) return leaveFrame(state, dispatch);
  const isSpare = isLast && box.childCount > 1 && !$from.parent.content.size;
  if (!isSpare && $from.parent.attrs.tag !== "dt") return false;
  const tr = isSpare ? state.tr.delete($from.before(), $from.after()) : state.tr;
  const next = Selection.findFrom(tr.doc.resolve(tr.mapping.map($from.after())), 1, true);
  if (next && (!isSpare || attribute(box, "data-type") === "problem")) dispatch?.(tr.setSelection(next).scrollIntoView());
  else return leaveFrame(state, dispatch && ((left) => dispatch(left.delete($from.before(), $from.after()))));
  return true;
}
