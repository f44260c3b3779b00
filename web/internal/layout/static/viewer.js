// Turns the pages of a scan by key, and makes the image zoomable if the viewer is built in.

import { turnByKeys } from "./page-keys.js";

turnByKeys(/** @type {HTMLElement} */ (document.getElementById("pm-turn")));

const scan = document.getElementById("pm-scan");
const OpenSeadragon = /** @type {any} */ (window).OpenSeadragon;
const zoomStep = 1.6;

/** Moves each marked word from the plain image into the viewer. @param {any} viewer @param {HTMLElement[]} highlights */
function overlay(viewer, highlights) {
  const { height } = viewer.world.getItemAt(0).getBounds();
  for (const element of highlights) {
    const [x, y, w, h] = [element.style.left, element.style.top, element.style.width, element.style.height].map((share) => parseFloat(share) / 100);
    viewer.addOverlay({ element, location: new OpenSeadragon.Rect(x, y * height, w, h * height) });
  }
}

/** The plain image stays until the tiles are known to be there. @param {HTMLElement} scan */
async function makeZoomable(scan) {
  const reply = await fetch(scan.dataset.info ?? "").catch(() => null);
  if (!reply?.ok) return;
  const info = { ...(await reply.json()), id: new URL(".", reply.url).href.slice(0, -1) };
  const label = scan.querySelector("img")?.alt;
  const highlights = [...scan.querySelectorAll("span")];
  scan.replaceChildren();
  scan.classList.add("zoomable");
  scan.toggleAttribute("data-scrolls");
  if (location.hash === "#pm-match") document.getElementById("pm-match")?.scrollIntoView(); // the scan above it has another height now
  const viewer = OpenSeadragon({ element: scan, tileSources: [info], drawer: "canvas", showNavigationControl: false, maxZoomPixelRatio: 3, visibilityRatio: 0.8 });
  Object.assign(viewer.canvas, { role: "application", ariaLabel: `${label}. Plus and minus zoom, and the arrow keys move.` });
  viewer.addOnceHandler("open", () => overlay(viewer, highlights));
  viewer.addOnceHandler("tile-loaded", () => scan.toggleAttribute("data-drawn"));
  for (const button of document.querySelectorAll("button[data-zoom]")) {
    const steps = Number(button.getAttribute("data-zoom"));
    button.addEventListener("click", () => (steps ? viewer.viewport.zoomBy(zoomStep ** steps).applyConstraints() : viewer.viewport.goHome()));
    button.parentElement?.removeAttribute("hidden");
  }
}

if (scan && OpenSeadragon) makeZoomable(scan);
