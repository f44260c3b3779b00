// Writes the editor's document as XHTML. What was not touched comes out as it was read.

import { attribute } from "./schema.js";

/** @typedef {import("prosemirror-model").Node} Node */
/** @typedef {import("prosemirror-model").Mark} Mark */

/** Also drops what XML cannot hold. @param {string} text @param {RegExp} [special] */
export const escape = (text, special = /[&<>"\r\n\t]/g) =>
  text.replace(special, (sign) => `&#${sign.charCodeAt(0)};`.replace("#38", "amp").replace("#60", "lt").replace("#62", "gt"))
    .replace(/[\0-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]/g, "");

/** @param {string} text */
const escapeText = (text) => escape(text, /[&<>\r]/g);

/** The elements that were read keep their nesting, and new ones go inside them. @param {Mark} mark */
const depth = (mark) => mark.attrs.serial || Number.MAX_SAFE_INTEGER;

class Writer {
  out = "";
  /** Splitting or copying an element repeats its id, which only the first keeps. @type {Set<string>} */
  ids = new Set();

  /** @param {Node | Mark} of @param {string} tag @param {string} [end] */
  open(of, tag, end = ">") {
    const id = `${of.attrs.serial} ${attribute(of, "id")}`;
    this.out += `<${tag}`;
    for (const [name, value] of of.attrs.attributes) {
      if (name !== "id" || !this.ids.has(id)) this.out += ` ${name}="${escape(value)}"`;
    }
    this.out += end;
    this.ids.add(id);
  }

  /** @param {Node} parent */
  inline(parent) {
    /** @type {Mark[]} */
    const open = [];
    const closeTo = (/** @type {number} */ length) => {
      while (open.length > length) this.out += `</${open.pop()?.attrs.tag}>`;
    };
    parent.forEach((node) => {
      const marks = node.marks.filter((mark) => mark.type.name !== "space").sort((a, b) => depth(a) - depth(b));
      const differs = open.findIndex((mark, i) => !marks[i]?.eq(mark));
      closeTo(differs < 0 ? open.length : differs);
      for (const mark of marks.slice(open.length)) {
        this.open(mark, mark.attrs.tag);
        open.push(mark);
      }
      const space = node.text === " " && node.marks.find((mark) => mark.type.name === "space");
      if (node.text) this.out += escapeText(space ? space.attrs.raw : node.text);
      else if (node.attrs.markup) this.out += node.attrs.markup;
      else this.open(node, node.attrs.tag, "/>");
    });
    closeTo(0);
  }

  /** @param {Node} parent */
  blocks(parent) {
    parent.forEach((node, _, index) => {
      const tag = tagOf(node, parent, index);
      if (node.attrs.markup) this.out += node.attrs.markup;
      else {
        if (tag) this.open(node, tag);
        this.out += escapeText(node.attrs.lead);
        if (node.isTextblock) this.inline(node);
        else this.blocks(node);
        this.out += escapeText(node.attrs.trail) + (tag && `</${tag}>`);
      }
      this.out += escapeText(node.attrs.tail) || (tag && node.attrs.serial === 0 ? "\n" : "");
    });
  }
}

/** Bare text that was split becomes paragraphs, and a new paragraph alone in an item or a cell is bare. @param {Node} node @param {Node} parent @param {number} index */
function tagOf(node, parent, index) {
  const neighbours = [parent.maybeChild(index - 1), parent.maybeChild(index + 1)];
  if (node.attrs.tag === "" && neighbours.some((other) => other?.isTextblock && other.attrs.serial === 0)) return "p";
  const isNew = node.attrs.tag === "p" && node.attrs.serial === 0;
  if (isNew && /^(item|cell|caption)$/.test(parent.type.name) && neighbours.every((other) => !other || other.type.name === "list")) return "";
  return node.attrs.tag;
}

/** @param {Node} doc @returns {string} the content of a page's body */
export function writePage(doc) {
  const writer = new Writer();
  writer.blocks(doc);
  return escapeText(doc.attrs.lead) + writer.out;
}
