// Applies a choice of colours or text size at once, and shows who is logged in on a page that all share.

const form = /** @type {HTMLFormElement} */ (document.getElementById("pm-display"));

for (const radio of form.querySelectorAll("input")) {
  radio.checked = radio.value === (document.documentElement.dataset[radio.name] ?? radio.closest("fieldset")?.dataset.default);
}
form.querySelector("button")?.remove();
form.addEventListener("submit", (event) => event.preventDefault());
form.addEventListener("change", (event) => {
  const { name, value } = /** @type {HTMLInputElement} */ (event.target);
  document.documentElement.dataset[name] = value;
  localStorage.setItem(`pressmark_${name}`, value);
});

// A frame may hold only the reader, so every other link opens beside it.
if (self !== top) {
  addEventListener("click", (event) => {
    const link = event.target instanceof Element && event.target.closest("a[href]");
    if (link instanceof HTMLAnchorElement && (link.origin !== location.origin || !link.pathname.startsWith("/contents/"))) link.target = "_blank";
  }, true);
}

const you = /** @type {HTMLElement} */ (document.getElementById("pm-you"));
const forStrangers = you.innerHTML;

/** @param {string} address */
async function showMenu(address) {
  const reply = await fetch(address).catch(() => null);
  const menu = reply?.status === 200 ? await reply.text() : forStrangers;
  if (menu !== you.innerHTML) you.innerHTML = menu;
}

const address = you.dataset.menu;
if (address) addEventListener("pageshow", (event) => event.persisted && showMenu(address));

/** Whether the reader is logged in, once that is known. */
export const signedIn = Promise.resolve(address && showMenu(address)).then(() => Boolean(you.querySelector('[action="/logout"]')));
