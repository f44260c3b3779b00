// Prepares a book for paper, in a window that is as large as a sheet's printed part.
// Each step measures everything first and changes it afterwards, so that the book is laid out a few times only.

/** @typedef {HTMLElement | MathMLElement | SVGElement} Styled */

const flowing = ".export-page:not(.export-fixed)";

/** @param {string} selector @returns {Styled[]} */
function inText(selector) {
  return Array.from(document.querySelectorAll(`${flowing} :is(${selector})`), (found) => /** @type {Styled} */ (found));
}

/** @param {Styled} element @param {Record<string, string>} properties */
function force(element, properties) {
  for (const [name, value] of Object.entries(properties)) element.style.setProperty(name, value, "important");
}

/** Opens what a screen would scroll or cut short, and puts in its place what a screen would pin. */
function unfold() {
  /** @type {[Styled, Record<string, string>][]} */
  const changes = [];
  for (const element of inText(":not(math *, svg, svg *, img)")) {
    const style = getComputedStyle(element);
    if (style.position === "fixed" || style.position === "sticky") changes.push([element, { position: "static" }]);
    // A box of a pixel or so is text for screen readers alone.
    if (style.overflow === "visible" || (element.clientWidth < 3 && element.clientHeight < 3)) continue;
    const holdsFloats = style.display === "block" || style.display.includes("box");
    changes.push([element, { overflow: "visible", height: "auto", "max-height": "none", ...(holdsFloats && { display: "flow-root" }) }]);
  }
  for (const [element, properties] of changes) force(element, properties);
}

/** How wide an element is with all that sticks out of it. The parts of a formula do not count as its overflow. @param {Element} element */
function widthOf(element) {
  let { left, right } = element.getBoundingClientRect();
  for (const token of element.querySelectorAll("mi, mn, mo, ms, mtext")) {
    const box = token.getBoundingClientRect();
    if (box.width) [left, right] = [Math.min(left, box.left), Math.max(right, box.right)];
  }
  return Math.max(right - left, element.scrollWidth * element.currentCSSZoom - 1);
}

/** How wide an element is, and how wide it may be. @param {Styled} element */
function measure(element) {
  let parent = /** @type {Element} */ (element.parentElement);
  while (parent.parentElement && (!parent.clientWidth || parent.closest("table"))) parent = parent.parentElement;
  const style = getComputedStyle(parent);
  const padding = parseFloat(style.paddingLeft) + parseFloat(style.paddingRight);
  return { width: widthOf(element), room: (parent.clientWidth - padding) * parent.currentCSSZoom };
}

/** @param {Styled[]} elements */
function tooWide(elements) {
  return elements.map((element) => ({ element, ...measure(element) })).filter(({ width, room }) => room > 0 && width > room + 2);
}

/** Text does not shrink in exact proportion, so this tries again. @param {Styled[]} elements @param {number} least */
function shrink(elements, least) {
  for (let round = 0; round < 4; round++) {
    const wide = tooWide(elements);
    for (const { element, width, room } of wide) force(element, { zoom: String(Math.max(least, Number(element.style.zoom || 1) * 0.99 * room / width)) });
    elements = wide.map(({ element }) => element);
  }
}

/** The terms of a formula, out of the rows that only group them. @param {Element} row @param {number} room @returns {Element[]} */
function termsOf(row, room) {
  return Array.from(row.children).flatMap((child) => {
    const fenced = child.firstElementChild?.localName === "mo" && child.querySelector("mfrac, mtable");
    return child.matches("mrow:not([style], [id]), semantics") && !fenced && widthOf(child) > room ? termsOf(child, room) : [child];
  }).filter((term) => term.localName !== "annotation");
}

/** Plans lines that each begin with an operator, where one is near. @param {Element} math @param {number} room */
function linesOf(math, room) {
  /** @type {Element[][]} */
  const lines = [[]];
  for (const term of termsOf(math, room)) {
    const line = lines[lines.length - 1];
    const fits = !line.length || term.getBoundingClientRect().right - line[0].getBoundingClientRect().left <= room;
    line.push(term);
    if (fits) continue;
    const operator = line.findLastIndex((t, i) => i > 0 && t.localName === "mo" && /^\s*[-−+±=≈≠<>≤≥≡→⇒×⋅]\s*$/.test(t.textContent ?? ""));
    lines.push(line.splice(operator > 0 ? operator : -1));
  }
  return lines;
}

/** Breaks the formulas that shrinking would make hard to read. */
function breakFormulas() {
  /** @param {string} name @param {Element[]} children */
  function make(name, children) {
    const made = document.createElementNS("http://www.w3.org/1998/Math/MathML", name);
    made.append(...children);
    return made;
  }
  const plans = tooWide(inText("math")).filter(({ width, room }) => room / width < 0.85).map(({ element, room }) => ({ element, lines: linesOf(element, room * 0.95) }));
  for (const { element, lines } of plans.filter((plan) => plan.lines.length > 1)) {
    const cells = lines.map((terms) => make("mtd", terms));
    for (const cell of cells) cell.setAttribute("columnalign", "left");
    const table = make("mtable", cells.map((cell) => make("mtr", [cell])));
    table.setAttribute("data-lines", "");
    element.replaceChildren(table);
  }
}

/** Makes a table smaller as far as it stays legible, then breaks its words, and then makes it smaller still. */
function fitTables() {
  const tables = inText("table:not(table *)");
  for (const { element } of tooWide(tables)) {
    force(element, { "margin-inline": "0" });
    for (const cell of element.querySelectorAll("td, th")) force(/** @type {Styled} */ (cell), { "padding-inline": ".3em" });
  }
  shrink(tables, 0.55);
  for (const { element } of tooWide(tables)) {
    for (const part of [element, ...element.querySelectorAll(":not(math, math *, img, svg, svg *)")]) {
      force(/** @type {Styled} */ (part), { "overflow-wrap": "anywhere", "text-wrap-mode": "wrap", "min-width": "0", width: "auto" });
    }
  }
  shrink(tables, 0);
}

/** Brings back whatever else reaches past the printed part of the sheet. */
function fitTheRest() {
  /** @param {Styled} element */
  function isOutside(element) {
    const box = element.getBoundingClientRect();
    return box.width > 2 && box.right > 0 && (box.left < -1 || box.left + Math.max(box.width, element.scrollWidth * element.currentCSSZoom) > innerWidth + 1);
  }
  const outside = inText(":not(math *, svg *, table *)").filter(isOutside);
  for (const element of outside) {
    force(element, { "max-width": "100%", "min-width": "0", "box-sizing": "border-box", "text-wrap-mode": "wrap", "flex-wrap": "wrap" });
  }
  for (const element of outside.filter(isOutside)) force(element, { "margin-inline": "0", "inset-inline": "auto", "text-indent": "0" });
  const left = outside.filter(isOutside);
  shrink(left.filter((element) => !left.some((other) => other.parentElement === element)), 0);
}

/** A formula cannot be divided between two sheets. */
function fitTallFormulas() {
  const tall = inText("math").map((element) => ({ element, part: 0.95 * innerHeight / element.getBoundingClientRect().height })).filter(({ part }) => part < 1);
  for (const { element, part } of tall) force(element, { zoom: String(Number(element.style.zoom || 1) * part) });
}

/** Keeps a short box whole, and a line in bold with what it introduces. */
function keepTogether() {
  const boxes = inText('aside, [data-type="note"], [data-type="example"], [data-type="abstract"]').filter((box) => box.getBoundingClientRect().height < innerHeight / 5);
  for (const box of boxes) box.style.breakInside = "avoid";
  for (const line of inText("p:has(> b, > strong)")) {
    if (line.textContent?.trim() === line.firstElementChild?.textContent?.trim()) line.style.breakAfter = "avoid";
  }
}

const folios = Array.from(document.querySelectorAll(".export-folio"), (folio) => ({ folio, link: /** @type {HTMLAnchorElement} */ (folio.closest("a")) }));

/** @param {HTMLAnchorElement} link */
const targetOf = (link) => decodeURIComponent(link.hash.slice(1));

/** A target that is not drawn has no page, so its link leads to the nearest thing around it that has. */
function retarget() {
  const plans = folios.map(({ link }) => {
    let target = document.getElementById(targetOf(link));
    while (target && !target.getClientRects().length) target = target.parentElement;
    return { link, target };
  });
  plans.forEach(({ link, target }, i) => target && (link.hash = encodeURIComponent(target.id ||= `export-target-${i}`)));
}

async function fit() {
  document.body.getBoundingClientRect(); // fonts load once a layout needs them
  await document.fonts.ready;
  unfold();
  breakFormulas();
  shrink(inText("math"), 0);
  fitTables();
  fitTheRest();
  fitTallFormulas();
  keepTogether();
  retarget();
}

/** Writes the page of each target, and reports whether any has changed. @param {Map<string, number>} pages */
function number(pages) {
  let changed = false;
  for (const { folio, link } of folios) {
    const page = String(pages.get(targetOf(link)) ?? "");
    if (folio.textContent !== page) [folio.textContent, changed] = [page, true];
  }
  return changed;
}
