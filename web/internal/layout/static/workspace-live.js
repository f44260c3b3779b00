// Keeps the page of a publication up to date until nothing more will happen.

/** @param {Document} page @param {string} id */
const part = (page, id) => /** @type {HTMLElement} */ (page.getElementById(id));

/** Each reply gives its forms a new key, which is no change. @param {HTMLElement} element */
const markupOf = (element) => element.outerHTML.replaceAll(/name="form-key" value="[^"]*"/g, "");

let shown = markupOf(part(document, "desk-live"));
let unchanged = 0;

function wait() {
  const interval = Number(part(document, "desk-live").dataset.pace);
  // A wait for people can take days, so polling backs off while nothing happens.
  if (interval) setTimeout(() => refresh().catch(() => unchanged++).then(wait), interval * Math.min(1 + unchanged / 20, 10));
}

async function refresh() {
  if (document.hidden) return;
  const reply = await fetch(location.pathname, { headers: { Accept: "text/html,application/xhtml+xml" } });
  const page = new DOMParser().parseFromString(await reply.text(), "text/html");
  const fresh = part(page, "desk-live");
  if (markupOf(fresh) === shown) return void unchanged++;
  [shown, unchanged] = [markupOf(fresh), 0];
  swap(part(document, "desk-live"), fresh);
  part(document, "desk-state").replaceChildren(...part(page, "desk-state").childNodes);
}

/**
 * Keeps the focus, and what the reader has opened or typed.
 * @param {HTMLElement} old
 * @param {HTMLElement} fresh
 */
function swap(old, fresh) {
  const opened = Array.from(old.querySelectorAll("details[open] > summary"), (summary) => summary.textContent);
  const focused = old.contains(document.activeElement) ? document.activeElement?.textContent : null;
  old.replaceWith(fresh);
  for (const field of /** @type {NodeListOf<HTMLTextAreaElement>} */ (old.querySelectorAll("textarea"))) {
    const action = CSS.escape(field.form?.getAttribute("action") ?? "");
    if (field.value) fresh.querySelector(`[action="${action}"] textarea[name="${field.name}"]`)?.replaceWith(field);
  }
  for (const control of /** @type {NodeListOf<HTMLElement>} */ (fresh.querySelectorAll("a, summary"))) {
    if (opened.includes(control.textContent)) control.parentElement?.setAttribute("open", "");
    if (control.textContent === focused) control.focus({ preventScroll: true });
  }
}

wait();

export {};
