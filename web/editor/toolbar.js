// The editor's toolbar.

import { redo, undo } from "prosemirror-history";
import { liftListItem, sinkListItem } from "prosemirror-schema-list";
import { deleteFrame, insert, insertDefinition, insertFootnote, leaveFrame, marksAt, setTag, styles, toggle, toggleList } from "./commands.js";
import { editFormula } from "./formula.js";
import { editLink } from "./link.js";
import { editPicture } from "./picture.js";
import { schema } from "./schema.js";
import { addColumn, addRow, deleteColumn, deleteRow, newTable } from "./tables.js";

/** @typedef {import("prosemirror-state").Command} Command */
/** @typedef {import("prosemirror-view").EditorView} View */

/** @type {Record<string, Record<string, Command>>} */
const menus = {
  Style: {
    Paragraph: setTag("p"), Heading: setTag("h2"), Subheading: setTag("h3"), "Minor heading": setTag("h4"), "Code block": setTag("pre"),
    "Bulleted list": toggleList("ul"), "Numbered list": toggleList("ol"),
    "Indent the item": sinkListItem(schema.nodes.item), "Outdent the item": liftListItem(schema.nodes.item),
  },
  Insert: {
    Table: insert(newTable),
    Example: insert((id) => `<div data-type="example" id="${id}"><p></p></div>`),
    "Exercise with solution": insert((id) => `<div data-type="exercise" id="${id}"><div data-type="problem"><p></p></div><div data-type="solution" id="${id}-solution"><p></p></div></div>`),
    "Definition of a key term": insertDefinition,
    Note: insert((id) => `<div data-type="note" id="${id}"><p></p></div>`),
    Footnote: insertFootnote,
    Quotation: insert(() => "<blockquote><p></p></blockquote>"),
  },
  Change: {
    "Add a row below": addRow, "Add a column after": addColumn, "Delete the row": deleteRow, "Delete the column": deleteColumn,
    "Go on after this box or table": leaveFrame, "Delete this box or table": deleteFrame,
  },
};

/** @type {[name: string, sign: string, style: import("./commands.js").Style][]} */
const toggles = [
  ["Bold", "B", styles.bold], ["Italic", "I", styles.italic], ["Subscript", "x₂", styles.sub], ["Superscript", "x²", styles.sup],
  ["Code", "</>", styles.code], ["Key term", "Key term", styles.term],
];

/**
 * Fills the toolbar, and returns what shows the editor's state in it.
 * @param {View} view
 * @param {import("./index.js").Host} host
 */
export function addToolbar(view, host) {
  /** @param {string} name @param {() => void} act @param {string} [sign] */
  const button = (name, act, sign = name) => {
    const made = Object.assign(document.createElement("button"), { type: "button", textContent: sign, className: "quiet" });
    if (sign !== name) Object.assign(made, { textContent: "", ariaLabel: name, title: name }).dataset.sign = sign;
    made.addEventListener("click", act);
    return made;
  };
  /** @param {Command} command */
  const run = (command) => () => {
    for (const menu of host.tools.querySelectorAll("details")) menu.open = false;
    command(view.state, view.dispatch, view);
    view.focus();
  };
  const [style, ...otherMenus] = Object.entries(menus).map(([name, commands]) => {
    const menu = Object.assign(document.createElement("details"), { name: "tools" });
    const items = Object.entries(commands).map(([label, command]) => ({ command, item: button(label, run(command)) }));
    menu.appendChild(document.createElement("summary")).textContent = name;
    menu.appendChild(document.createElement("div")).append(...items.map(({ item }) => item));
    menu.addEventListener("toggle", () => items.forEach(({ command, item }) => (item.disabled = !command(view.state))));
    menu.addEventListener("keydown", (event) => event.key === "Escape" && run(() => false)());
    view.dom.addEventListener("focus", () => (menu.open = false));
    return menu;
  });
  const pressed = toggles.map(([name, sign, style]) => ({ style, item: button(name, run(toggle(style)), sign) }));
  host.tools.append(
    button("Undo", run(undo), "↶"), button("Redo", run(redo), "↷"), style, ...pressed.map(({ item }) => item),
    button("Link", () => editLink(view, host)), button("Formula", () => editFormula(view)), button("Picture", () => editPicture(view, host)), ...otherMenus,
  );
  Object.assign(host.tools, { role: "group", ariaLabel: "Formatting" });
  return () => pressed.forEach(({ style, item }) => (item.ariaPressed = String(marksAt(view.state, style.is).length > 0)));
}
