// Jumps from an error to its line in the text.

const source = /** @type {HTMLTextAreaElement} */ (document.getElementById("desk-source"));

for (const link of /** @type {NodeListOf<HTMLElement>} */ (document.querySelectorAll("[data-line]"))) {
  link.addEventListener("click", (event) => {
    event.preventDefault();
    const lines = source.value.split("\n");
    const at = Math.min(Number(link.dataset.line), lines.length) - 1;
    const start = lines.slice(0, at).reduce((length, line) => length + line.length + 1, 0);
    source.focus();
    source.setSelectionRange(start, start + lines[at].length);
    source.scrollTo(0, (source.scrollHeight * at) / lines.length - source.clientHeight / 2);
  });
}

export {};
