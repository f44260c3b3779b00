// One kind of dialog, in which the editor asks for a link, a picture or a formula.

import { escape } from "./write.js";

/** @param {string} label @param {string} control as HTML @param {string} [hint] */
export const field = (label, control, hint) => `<label>${escape(label)} ${control}${hint ? `<small>${escape(hint)}</small>` : ""}</label>`;

/** @param {string} label @param {string} name @param {boolean} checked */
export const checkbox = (label, name, checked) =>
  `<label class="ws-check"><input type="checkbox" name="${name}"${checked ? " checked" : ""}><span>${escape(label)}</span></label>`;

/**
 * Shows a form until accept has taken it, or it is cancelled. What accept throws is shown in the form.
 * @param {import("prosemirror-view").EditorView} view gets the focus back
 * @param {string} title
 * @param {string} fields as HTML
 * @param {(form: HTMLFormElement, button: string) => void | Promise<void>} accept
 * @param {string} [moreButtons] as HTML
 */
export function ask(view, title, fields, accept, moreButtons = "") {
  const dialog = Object.assign(document.createElement("dialog"), { ariaLabel: title });
  dialog.innerHTML = `<form class="ws-fields"><h2>${escape(title)}</h2>${fields}<p class="ws-outcome bad" role="alert" hidden></p>
    <p class="ws-row"><button class="primary">Apply</button> ${moreButtons} <button type="button" data-cancel>Cancel</button></p></form>`;
  const form = /** @type {HTMLFormElement} */ (dialog.firstChild);
  const problem = /** @type {HTMLElement} */ (form.querySelector("[role=alert]"));
  const close = () => {
    dialog.remove();
    view.focus();
  };
  let busy = false;
  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    if (busy) return;
    try {
      busy = true;
      await accept(form, /** @type {HTMLButtonElement | null} */ (event.submitter)?.value ?? "");
      close();
    } catch (error) {
      Object.assign(problem, { hidden: false, textContent: /** @type {Error} */ (error).message });
    }
    busy = false;
  });
  form.querySelector("[data-cancel]")?.addEventListener("click", close);
  dialog.addEventListener("close", close);
  document.querySelector("main")?.append(dialog);
  dialog.showModal();
  return form;
}
