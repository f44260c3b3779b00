// Suggests headwords while a word is typed.

const input = /** @type {HTMLInputElement} */ (document.getElementById("pm-word"));
const form = /** @type {HTMLFormElement} */ (input.form);
const list = /** @type {HTMLElement} */ (document.getElementById("pm-suggestions"));
const debounceMs = 120;
let timer = 0;
let active = -1;

for (const [name, value] of Object.entries({ role: "combobox", "aria-autocomplete": "list", "aria-controls": list.id, "aria-expanded": "false", autocomplete: "off" })) {
  input.setAttribute(name, value);
}

/** @param {number} index */
function activate(index) {
  active = index;
  [...list.children].forEach((option, i) => option.setAttribute("aria-selected", String(i === index)));
  input.setAttribute("aria-activedescendant", list.children[index]?.id ?? "");
}

/** @param {{label: string, url: string}[]} words */
function offer(words) {
  list.replaceChildren(...words.map(({ label, url }, i) => {
    const option = Object.assign(document.createElement("li"), { id: `pm-suggestion-${i}`, role: "option", textContent: label });
    option.addEventListener("click", () => location.assign(url));
    return option;
  }));
  list.hidden = words.length === 0;
  input.setAttribute("aria-expanded", String(!list.hidden));
  activate(-1);
}

async function suggest() {
  const typed = input.value;
  const query = new URLSearchParams([...new FormData(form)].map(([name, value]) => [name, String(value)]));
  const words = await fetch(`${form.dataset.suggestions}&${query}`).then((reply) => (reply.ok ? reply.json() : [])).catch(() => []);
  if (typed === input.value && document.activeElement === input) offer(words);
}

input.addEventListener("input", () => {
  activate(-1);
  clearTimeout(timer);
  timer = setTimeout(suggest, debounceMs);
});
input.addEventListener("keydown", (event) => {
  if (list.hidden || event.isComposing) return;
  const count = list.children.length;
  if (event.key === "ArrowDown") activate((active + 1) % count);
  else if (event.key === "ArrowUp") activate((Math.max(active, 0) + count - 1) % count);
  else if (event.key === "Escape") offer([]);
  else if (event.key === "Enter" && active >= 0) /** @type {HTMLElement} */ (list.children[active]).click();
  else return;
  event.preventDefault();
});
input.addEventListener("blur", () => offer([]));
list.addEventListener("mousedown", (event) => event.preventDefault()); // the field keeps the focus

export {};
