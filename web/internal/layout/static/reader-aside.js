// Shows a note, or what the dictionaries say of a word, without leaving the page.

const aside = /** @type {HTMLElement} */ (document.getElementById("pm-aside"));
const heading = /** @type {HTMLAnchorElement} */ (aside.querySelector("a"));
const body = /** @type {HTMLElement} */ (aside.lastElementChild);

heading.addEventListener("click", () => aside.hidePopover());

/** Fetches a page of the site. Its scripts do not run. @param {string} address */
async function load(address) {
  const reply = await fetch(address, { headers: { Accept: "text/html,application/xhtml+xml" } }).catch(() => null);
  return new DOMParser().parseFromString(reply?.ok ? await reply.text() : "", "text/html");
}

/** @param {string} label @param {string} address @param {Element} content */
function show(label, address, content) {
  const copy = /** @type {Element} */ (content.cloneNode(true));
  for (const named of copy.querySelectorAll("[id]")) named.removeAttribute("id");
  heading.textContent = label;
  heading.href = address;
  body.lang = content.closest("[lang]")?.getAttribute("lang") ?? "";
  body.replaceChildren(...copy.childNodes);
  aside.togglePopover(true);
  aside.scrollTop = 0;
}

const noteLinks = 'a[href]:is([role="doc-noteref"], [data-epub-type~="noteref"], [data-type="footnote-link"])';

/** @param {HTMLAnchorElement} link */
async function noteOf(link) {
  const page = link.pathname === location.pathname ? document : await load(link.href);
  const target = page.getElementById(decodeURIComponent(link.hash.slice(1)));
  // Some books mark only the start of a note.
  return target?.matches("a, span, sup") ? target.closest("li, aside, p, div") : target;
}

/** @param {HTMLElement} text */
export function showNotes(text) {
  text.addEventListener("click", async (event) => {
    const link = event.target instanceof Element && event.target.closest(noteLinks);
    if (!(link instanceof HTMLAnchorElement) || link.origin !== location.origin || event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    const note = await noteOf(link).catch(() => null);
    if (!note) return location.assign(link.href);
    show("Go to the note", link.href, note);
    aside.focus();
  });
}

const oneWord = /^[\p{L}\p{M}-]{2,60}$/u;
const debounceMs = 350;

/** Keeps capitals, which are letters of their own in some schemes. */
function selectedWord() {
  return String(getSelection()).replace(/\u00ad/g, "").replace(/^[^\p{L}]+|[^\p{L}\p{M}]+$/gu, "");
}

/** The language that the book gives the selection, which is not that of the site around it. @param {HTMLElement} text */
function selectedLanguage(text) {
  const selection = getSelection();
  const node = selection?.rangeCount ? selection.getRangeAt(0).commonAncestorContainer : null;
  const marked = (node instanceof Element ? node : node?.parentElement)?.closest("[lang]");
  return marked && text.contains(marked) ? marked.getAttribute("lang") ?? "" : "";
}

/** Stays quiet about a word that no dictionary has. @param {HTMLElement} text */
export function lookUpSelections(text) {
  let timer = 0;
  async function lookUp() {
    const word = selectedWord();
    if (!oneWord.test(word) || !text.contains(getSelection()?.anchorNode ?? null)) return;
    const address = "/dictionaries?" + new URLSearchParams({ q: word, language: selectedLanguage(text) });
    const found = (await load(address)).getElementById("pm-entries");
    if (found && word === selectedWord()) show(`“${word}” in the dictionaries`, address, found);
  }
  document.addEventListener("selectionchange", () => {
    clearTimeout(timer);
    timer = setTimeout(lookUp, debounceMs);
  });
}
