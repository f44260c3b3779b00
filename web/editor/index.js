// The page editor. `make browser` bundles it with ProseMirror and Temml, as static/vendor/editor.js.

import { baseKeymap, chainCommands } from "prosemirror-commands";
import { gapCursor } from "prosemirror-gapcursor";
import { history, redo, undo } from "prosemirror-history";
import { keymap } from "prosemirror-keymap";
import { liftListItem, sinkListItem, splitListItem } from "prosemirror-schema-list";
import { EditorState, NodeSelection, Selection } from "prosemirror-state";
import { EditorView } from "prosemirror-view";
import { leaveByEnter, leaveFrame, styles, toggle } from "./commands.js";
import { editFormula } from "./formula.js";
import { editLink } from "./link.js";
import { cleanPasted, clipboardParser, clipboardSerializer } from "./paste.js";
import { editPicture } from "./picture.js";
import { readPage } from "./read.js";
import { pictures, schema } from "./schema.js";
import { addToolbar } from "./toolbar.js";
import { writePage } from "./write.js";

/**
 * What the editor needs of the page that it stands in.
 * @typedef {object} Host
 * @property {HTMLElement} place
 * @property {HTMLElement} tools
 * @property {string} key of the page that is edited
 * @property {string} language
 * @property {boolean} baked whether a recipe numbers the book
 * @property {{key: string, title: string}[]} pages
 * @property {() => void} changed
 * @property {(message: string) => void} tell
 * @property {(key: string) => Promise<string>} readPage
 * @property {(file: File) => Promise<string>} addPicture gives the address that a page names it by
 * @property {(src: string) => string} pictureAddress
 */

/** @param {Host} host @returns {Record<string, import("prosemirror-state").Command>} */
function keys(host) {
  /** @param {(view: EditorView, host: Host) => void} dialog @returns {import("prosemirror-state").Command} */
  const open = (dialog) => (_, __, view) => (view && dialog(view, host), true);
  return {
    "Mod-z": undo, "Mod-y": redo, "Shift-Mod-z": redo, "Mod-b": toggle(styles.bold), "Mod-i": toggle(styles.italic),
    "Mod-k": open(editLink), "Mod-e": open(editFormula), "Mod-Enter": leaveFrame,
    "Mod-]": sinkListItem(schema.nodes.item), "Mod-[": liftListItem(schema.nodes.item),
    "Shift-Enter": (state, dispatch) => (dispatch?.(state.tr.replaceSelectionWith(schema.node("break")).scrollIntoView()), true),
    Enter: chainCommands((_, __, view) => Boolean(view && editSelected(view, host)), leaveByEnter, splitListItem(schema.nodes.item)),
  };
}

/** @param {EditorView} view @param {Host} host */
function editSelected(view, host) {
  const { selection } = view.state;
  const type = selection instanceof NodeSelection && selection.node.type;
  const dialog = type === schema.nodes.formula ? editFormula : type === schema.nodes.image && editPicture;
  if (dialog) dialog(view, host);
  return Boolean(dialog);
}

/** Takes a picture that comes by itself, and not with text from Word. @param {EditorView} view @param {Host} host @param {DataTransfer | null} data */
function takePicture(view, host, data) {
  const alone = Boolean(data?.files[0]?.type.startsWith("image/") && !data.getData("text/plain").trim());
  if (alone) editPicture(view, host, data?.files);
  return alone;
}

/** @param {Host} host */
export function createEditor(host) {
  pictures.address = host.pictureAddress;
  const plugins = [history(), gapCursor(), keymap(keys(host)), keymap(baseKeymap)];
  /** @type {EditorView} */
  const view = new EditorView(host.place, {
    state: EditorState.create({ schema, plugins }),
    attributes: { role: "textbox", "aria-multiline": "true", "aria-label": "The page's text", lang: host.language, dir: "auto" },
    scrollMargin: 120, scrollThreshold: 120, // clear of the toolbar
    clipboardSerializer, clipboardParser, domParser: clipboardParser,
    transformPastedHTML: (html) => cleanPasted(html, host.tell),
    handlePaste: (_, event) => takePicture(view, host, event.clipboardData),
    handleDrop: (_, event) => !view.dragging && takePicture(view, host, event.dataTransfer),
    handleDoubleClick: () => editSelected(view, host),
    dispatchTransaction(tr) {
      view.updateState(view.state.apply(tr));
      showState();
      if (tr.docChanged) host.changed();
    },
  });
  const showState = addToolbar(view, host);
  return {
    read: () => writePage(view.state.doc),
    /** Throws for markup that is not well-formed. Undoing starts anew, so it cannot undo a colleague's change. @param {string} body */
    write(body) {
      const doc = readPage(body);
      const selection = Selection.near(doc.resolve(Math.min(view.state.selection.from, doc.content.size)));
      view.updateState(EditorState.create({ doc, selection, plugins }));
      showState();
    },
    focus: () => view.focus(),
  };
}
