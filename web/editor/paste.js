// The clipboard. What is copied in the editor is pasted whole. Of anything else,
// only the structure and the emphasis stay: no fonts, colours, classes or ids.

import { DOMParser as Parser, DOMSerializer } from "prosemirror-model";
import { schema } from "./schema.js";

/** @typedef {import("prosemirror-model").TagParseRule} Rule */
/** @typedef {import("prosemirror-model").Node | import("prosemirror-model").Mark} Part */

const whole = /** @type {const} */ ("full");

/** @template {Part} T @param {Record<string, (part: T, inline: boolean) => any>} shown */
const withData = (shown) => Object.fromEntries(Object.entries(shown).map(([name, show]) => [name, name === "text" ? show : (/** @type {T} */ part) => {
  const [tag, ...rest] = show(part, true);
  const attributes = rest[0]?.constructor === Object ? rest.shift() : {};
  return [tag, { ...attributes, "data-pm-type": name, "data-pm-attrs": JSON.stringify(part.attrs) }, ...rest];
}]));

export const clipboardSerializer = new DOMSerializer(
  /** @type {any} */ (withData(DOMSerializer.nodesFromSchema(schema))), /** @type {any} */ (withData(DOMSerializer.marksFromSchema(schema))));

/** @param {"node" | "mark"} kind @param {object} types @returns {Rule[]} */
const ownRules = (kind, types) => Object.keys(types).map((name) => ({
  tag: `[data-pm-type="${name}"]`, [kind]: name, preserveWhitespace: name === "preformatted" ? whole : undefined,
  getAttrs: (/** @type {HTMLElement} */ element) => JSON.parse(element.dataset.pmAttrs ?? "{}"),
}));

/** @param {string} tag @param {"node" | "mark"} kind @param {string} type @param {string[]} [names] the attributes to keep @returns {Rule} */
const keep = (tag, kind, type, names = []) => ({
  tag, [kind]: type,
  getAttrs: (/** @type {HTMLElement} */ element) => ({
    tag: element.localName, attributes: names.filter((name) => element.hasAttribute(name)).map((name) => [name, element.getAttribute(name)]),
  }),
});

/** @param {string} tag */
const emphasis = (tag) => ({ mark: "element", attrs: { tag } });

/** @param {string} tag @returns {(mark: import("prosemirror-model").Mark) => boolean} */
const isTag = (tag) => (mark) => mark.attrs.tag === tag;

/** @type {import("prosemirror-model").ParseRule[]} */
const rules = [
  ...ownRules("node", schema.nodes), ...ownRules("mark", schema.marks),
  { tag: 'style, script, title, svg, button, select, nav, [aria-hidden="true"], [hidden]', ignore: true },
  keep("p, h1, h2, h3, h4, h5, h6, figcaption", "node", "paragraph"),
  { ...keep("pre", "node", "preformatted"), preserveWhitespace: whole },
  keep("blockquote, figure", "node", "box"),
  keep("ul, ol", "node", "list", ["start"]), keep("li", "node", "item"),
  keep("table", "node", "table"), keep("caption", "node", "caption"), keep("thead, tbody, tfoot", "node", "rows"),
  keep("tr", "node", "row"), keep("td, th", "node", "cell", ["colspan", "rowspan"]),
  keep("img", "node", "image", ["src", "alt"]), keep("br", "node", "break"),
  { tag: "math", node: "formula", getAttrs: (element) => ({ markup: new XMLSerializer().serializeToString(element) }) },
  keep('a:is([href^="http"], [href^="mailto:"], [href^="/contents/"])', "mark", "link", ["href"]),
  keep("sub, sup, code", "mark", "element"),
  { tag: "strong, b", ...emphasis("strong") }, { tag: "em, i", ...emphasis("em") },
  { style: "font-weight", mark: "element", getAttrs: (weight) => /^(bold|[6-9]00)/.test(weight) && { tag: "strong" } },
  { style: "font-style=italic", ...emphasis("em") }, { style: "font-style=normal", clearMark: isTag("em") },
  { style: "vertical-align=sub", ...emphasis("sub") }, { style: "vertical-align=super", ...emphasis("sup") },
];

export const clipboardParser = new Parser(schema, rules);

/** Word writes a list as paragraphs, each with its level and its own bullet or number. @param {HTMLElement} body */
function mendWordLists(body) {
  /** @type {Element[]} */
  let open = [];
  for (const paragraph of body.querySelectorAll('p[style*="mso-list"]')) {
    const level = Number(paragraph.getAttribute("style")?.match(/level(\d+)/)?.[1]);
    if (!level) continue;
    const marker = paragraph.querySelector('[style*="mso-list:Ignore" i], [style*="mso-list: Ignore" i]');
    const tag = /^\(?\w+[.)]/.test(marker?.textContent?.trim() ?? "") ? "ol" : "ul";
    marker?.remove();
    const continues = paragraph.previousElementSibling === open[0];
    open = continues ? open.slice(0, open[level - 1]?.localName === tag ? level : level - 1) : [];
    if (open.length < level) {
      const list = body.ownerDocument.createElement(tag);
      if (open.length) open[open.length - 1].lastElementChild?.append(list);
      else paragraph.before(list);
      open.push(list);
    }
    const item = open[open.length - 1].appendChild(body.ownerDocument.createElement("li"));
    item.append(paragraph);
  }
}

/**
 * Prepares foreign HTML for the rules.
 * @param {string} html
 * @param {(message: string) => void} tell
 */
export function cleanPasted(html, tell) {
  if (html.includes("data-pm-slice")) return html;
  const { body } = new DOMParser().parseFromString(html, "text/html");
  mendWordLists(body);
  // Google Docs wraps all that is copied in an element b that is not bold.
  for (const wrapper of body.querySelectorAll("b")) {
    if (/^(normal|400)$/.test(wrapper.style.fontWeight)) wrapper.replaceWith(...wrapper.childNodes);
  }
  for (const element of body.querySelectorAll("[href], [src]")) {
    const name = element.hasAttribute("href") ? "href" : "src";
    element.setAttribute(name, element.getAttribute(name)?.replace(`${location.origin}/`, "/") ?? "");
  }
  const foreign = [...body.querySelectorAll("img")].filter((image) => !/^(\/resources\/|data:image\/(png|jpeg|gif|webp))/.test(image.getAttribute("src") ?? ""));
  for (const image of foreign) image.remove();
  if (foreign.length) tell("Pictures on other sites and in Word files are not pasted. Save them, and add them with Picture.");
  for (const paragraph of body.querySelectorAll("p:not(:has(img, math))")) {
    if (!paragraph.textContent?.trim()) paragraph.remove();
  }
  return body.innerHTML;
}
