// Rows and columns. Where cells are merged, they are left to the source view.

import { around } from "./commands.js";
import { attribute, schema } from "./schema.js";

/** @typedef {import("prosemirror-state").Command} Command */
/** @typedef {import("prosemirror-model").Node} Node */

/** @param {import("prosemirror-state").EditorState} state @param {string[]} spans the kinds of merged cell that rule the change out */
function tableAt(state, spans) {
  const [table, row, cell] = ["table", "row", "cell"].map((type) => around(state, (node) => node.type.name === type));
  if (!table || !row || !cell || cell.pos < table.pos) return;
  /** @type {{node: Node, pos: number}[]} */
  const rows = [];
  table.node.descendants((node, offset) => {
    if (node.type === schema.nodes.row) rows.push({ node, pos: table.pos + 1 + offset });
    return node.type === schema.nodes.rows;
  });
  const merged = rows.some(({ node }) => node.children.some((cell) => spans.some((span) => Number(attribute(cell, span)) > 1)));
  return merged ? undefined : { rows, row, cell };
}

/** @param {Node} cell */
function emptyLike(cell) {
  const attributes = cell.attrs.attributes.filter((/** @type {string[]} */ [name]) => name !== "id");
  return schema.node("cell", { tag: cell.attrs.tag, attributes }, schema.node("paragraph"));
}

/** @type {Command} */
export function addRow(state, dispatch) {
  const at = tableAt(state, ["rowspan"]);
  if (at) dispatch?.(state.tr.insert(at.row.pos + at.row.node.nodeSize, schema.node("row", null, at.row.node.children.map(emptyLike))));
  return Boolean(at);
}

/** @type {Command} */
export function deleteRow(state, dispatch) {
  const at = tableAt(state, ["rowspan"]);
  if (!at || at.rows.length === 1) return false;
  const $row = state.doc.resolve(at.row.pos);
  dispatch?.($row.parent.childCount === 1 ? state.tr.delete($row.before(), $row.after()) : state.tr.delete(at.row.pos, at.row.pos + at.row.node.nodeSize));
  return true;
}

/** @param {boolean} adding @returns {Command} */
const changeColumn = (adding) => (state, dispatch) => {
  const at = tableAt(state, ["rowspan", "colspan"]);
  if (!at || (!adding && at.row.node.childCount === 1)) return false;
  const tr = state.tr;
  for (const { node, pos } of dispatch ? at.rows.reverse() : []) {
    const cell = node.maybeChild(at.cell.index);
    const start = state.doc.resolve(pos + 1).posAtIndex(Math.min(at.cell.index, node.childCount));
    if (cell && adding) tr.insert(start + cell.nodeSize, emptyLike(cell));
    else if (cell) tr.delete(start, start + cell.nodeSize);
  }
  dispatch?.(tr);
  return true;
};

export const addColumn = changeColumn(true);
export const deleteColumn = changeColumn(false);

/** @param {string} id */
export function newTable(id) {
  const row = (/** @type {string} */ cell) => `<tr>${cell.repeat(3)}</tr>\n`;
  return `<table id="${id}"><caption></caption>\n<thead>${row('<th scope="col"></th>')}</thead><tbody>${row("<td></td>").repeat(2)}</tbody></table>`;
}
