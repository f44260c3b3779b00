// Turns pages with the arrow keys.

/**
 * @param {HTMLElement} links holds the links to the previous and the next page
 * @param {(step: number) => boolean} [scrolled] may use a key to scroll instead; step is 1 for right
 */
export function turnByKeys(links, scrolled = () => false) {
  addEventListener("keydown", (event) => {
    const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    if (!step || event.defaultPrevented || event.altKey || event.ctrlKey || event.metaKey || event.shiftKey) return;
    if (event.target instanceof Element && event.target.closest("input, select, textarea, audio, video, [popover]:popover-open, [data-scrolls]")) return;
    if (scrolled(step)) return event.preventDefault();
    const forward = step > 0 !== (links.dir === "rtl");
    const link = links.querySelector(`a[rel="${forward ? "next" : "prev"}"]`);
    if (link instanceof HTMLAnchorElement && !event.repeat) link.click();
  });
}
