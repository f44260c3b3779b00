// This stands in every page, so the reader's choices apply before anything is drawn.
/** @param {string[]} modules */
function start(modules) {
  for (const name of ["theme", "size"]) {
    let value = document.cookie.match(`pressmark_${name}=(\\w+)`)?.[1];
    try { value = localStorage.getItem(`pressmark_${name}`) ?? value; } catch { /* storage is off */ }
    if (value) document.documentElement.dataset[name] = value;
  }
  if (self !== top) document.documentElement.dataset.framed = "";
  const head = document.head;
  const scripts = modules.map((src) => Object.assign(document.createElement("script"), { type: "module", async: false, src }));
  addEventListener("DOMContentLoaded", () => head.append(...scripts));
}
