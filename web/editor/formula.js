// Formulas are typed as TeX and kept as MathML, with the TeX inside it for the next time.

import { NodeSelection } from "prosemirror-state";
import temml from "temml";
import { ask, checkbox, field } from "./dialog.js";
import { inert, readXML, schema } from "./schema.js";
import { escape } from "./write.js";

/** @param {HTMLFormElement} form */
function mathML(form) {
  const options = { displayMode: form.display.checked, annotate: true, xml: true, throwOnError: true };
  return temml.renderToString(form.tex.value.trim().replace(/^\$+|(?<!\\)\$+$/g, ""), options);
}

/** Adds a formula, or changes the one that is selected. @param {import("prosemirror-view").EditorView} view */
export function editFormula(view) {
  const { selection, doc } = view.state;
  const selected = selection instanceof NodeSelection && selection.node.type === schema.nodes.formula ? selection.node : undefined;
  const math = selected && readXML(selected.attrs.markup).firstElementChild;
  const tex = math ? math.querySelector('annotation[encoding*="tex" i]')?.textContent : doc.textBetween(selection.from, selection.to);
  const hint = math && !tex ? "This formula was not written in TeX. What you type replaces it; the source view has its MathML." : "Such as \\frac{a}{b} or x^2 + \\sqrt{y}.";
  const fields = field("TeX", `<input name="tex" value="${escape(tex?.replace(/\s*\n\s*/g, " ") ?? "")}" spellcheck="false" dir="ltr" required>`, hint) +
    checkbox("On a line of its own", "display", math?.getAttribute("display") === "block") + '<div class="ed-sample"></div>';
  const form = ask(view, "Formula", fields, () => {
    const id = math?.id ? ` id="${escape(math.id)}"` : "";
    view.dispatch(view.state.tr.replaceSelectionWith(schema.node("formula", { markup: mathML(form).replace("<math", () => `<math${id}`) })).scrollIntoView());
  });
  const sample = /** @type {HTMLElement} */ (form.querySelector(".ed-sample"));
  const show = () => {
    try {
      sample.replaceChildren(inert(form.tex.value || !selected ? mathML(form) : selected.attrs.markup));
    } catch (error) {
      sample.textContent = /** @type {Error} */ (error).message;
    }
  };
  form.addEventListener("input", show);
  show();
}
