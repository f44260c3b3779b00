// Edits a page of a draft: in the editor if it was built in, and as XHTML in any case.

import { call } from "./draft-api.js";
import { Saver } from "./draft-saver.js";

/**
 * @typedef {object} Settings
 * @property {string} api
 * @property {string} key
 * @property {string} user
 * @property {boolean} rich
 * @property {boolean} baked
 * @property {string} language
 * @property {string[]} pictures
 * @property {{key: string, title: string}[]} pages
 */

/** @param {string} id */
const part = (id) => /** @type {HTMLElement} */ (document.getElementById(`desk-${id}`));

/** @param {string} message @param {boolean} [failed] */
function tell(message, failed = false) {
  Object.assign(part("saved"), { textContent: message, className: failed ? "dr-failed" : "" });
}

/** @param {import("./draft-saver.js").Conflict[]} conflicts @returns {Promise<string[] | undefined>} */
function choose(conflicts) {
  const dialog = /** @type {HTMLDialogElement} */ (part("conflicts"));
  const form = /** @type {HTMLFormElement} */ (dialog.firstElementChild);
  form.querySelector("div")?.replaceChildren(...conflicts.map((conflict, i) => {
    const choice = Object.assign(document.createElement("fieldset"), { className: "dr-conflict" });
    choice.appendChild(document.createElement("legend")).textContent = "You both changed this paragraph";
    for (const [value, name] of /** @type {const} */ ([["mine", "Keep yours"], ["theirs", "Take theirs"]])) {
      const words = new DOMParser().parseFromString(conflict[value], "text/html").body.textContent?.trim();
      const radio = Object.assign(document.createElement("input"), { type: "radio", name: `choice${i}`, value, required: true });
      choice.appendChild(document.createElement("label")).append(radio, `${name}: ${words || "(no text)"}`);
    }
    return choice;
  }));
  dialog.returnValue = "";
  dialog.showModal();
  const choices = () => (dialog.returnValue ? conflicts.map((_, i) => form[`choice${i}`].value) : undefined);
  return new Promise((resolve) => dialog.addEventListener("close", () => resolve(choices()), { once: true }));
}

/** @param {Settings} settings @param {() => void} changed */
async function loadEditor(settings, changed) {
  const bundle = "./vendor/editor.js";
  const { createEditor } = /** @type {typeof import("../../../editor/index.js")} */ (await import(bundle));
  const added = new Set(settings.pictures.map((sha1) => `/resources/${sha1}`));
  return createEditor({
    ...settings, place: part("text"), tools: part("tools"), changed,
    tell: (message) => void (part("said").textContent = message),
    readPage: async (key) => (await call("GET", `${settings.api}/pages/${key}`)).body,
    pictureAddress: (src) => (added.has(src) ? src.replace("/resources", `${settings.api}/pictures`) : src),
    async addPicture(file) {
      const { src } = await call("POST", `${settings.api}/pictures?name=${encodeURIComponent(file.name)}`, file);
      added.add(src);
      return src;
    },
  });
}

/** @param {HTMLFormElement} form */
async function start(form) {
  const settings = /** @type {Settings} */ (JSON.parse(form.dataset.settings ?? ""));
  const source = /** @type {HTMLTextAreaElement} */ (part("source"));
  const editor = settings.rich ? await loadEditor(settings, () => saver.changed()).catch(() => undefined) : undefined;

  /** Shows a text in the editor, if that is wanted and can read it, and else as source. @param {string} body @param {boolean} rich */
  function show(body, rich) {
    try {
      if (rich) editor?.write(body);
    } catch (error) {
      rich = false;
      tell(`The editor cannot show this text. ${/** @type {Error} */ (error).message}`, true);
    }
    const { selectionStart } = source;
    if (!rich && source.value !== body) Object.assign(source, { value: body }).setSelectionRange(selectionStart, selectionStart);
    source.hidden = rich;
    part("text").hidden = part("tools").hidden = !rich;
    part("view").textContent = rich ? "Source" : "Editor";
  }
  const read = () => (source.hidden && editor ? editor.read() : source.value);

  const saver = new Saver({
    address: `${settings.api}/pages/${settings.key}`, user: settings.user, read, choose, tell,
    write: (body) => show(body, source.hidden),
    saved: (revision) => document.querySelectorAll('[name="revision"]').forEach((field) => field.setAttribute("value", revision)),
  }, source.defaultValue, form.revision.value);
  const typedEarly = source.value !== source.defaultValue;
  show(source.value, Boolean(editor));
  if (typedEarly) saver.changed();
  else saver.resume();

  part("view").hidden = !editor;
  part("view").addEventListener("click", () => {
    show(read(), !source.hidden);
    (source.hidden ? editor : source)?.focus();
  });
  source.addEventListener("input", () => saver.changed());
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    saver.save();
  });
  addEventListener("keydown", (event) => {
    if (event.key !== "s" || !(event.ctrlKey || event.metaKey)) return;
    event.preventDefault();
    saver.save();
  });
  addEventListener("online", () => saver.unsaved && saver.save());
  document.addEventListener("visibilitychange", () => saver.unsaved && saver.keep(read()));
  addEventListener("beforeunload", (event) => {
    if (!saver.unsaved) return;
    saver.keep(read());
    event.preventDefault();
  });
  // A preview or a review must have the last words too.
  addEventListener("click", async (event) => {
    const link = event.target instanceof Element && event.target.closest("a");
    if (!link || !link.href || !saver.unsaved || event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    await saver.save();
    location.assign(link.href);
  });
  form.dataset.ready = "";
}

if (part("page")) start(/** @type {HTMLFormElement} */ (part("page")));
