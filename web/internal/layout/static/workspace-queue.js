// Keys for the moderation queue. They work only while an upload has the focus,
// and none decides anything: Enter does.

const reviews = /** @type {HTMLElement[]} */ ([...document.querySelectorAll(".ws-review")]);

for (const [at, review] of reviews.entries()) {
  review.addEventListener("keydown", (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (event.target instanceof HTMLTextAreaElement) {
      if (event.key === "Escape") review.focus();
      return;
    }
    /** @type {Record<string, HTMLElement | undefined>} */
    const neighbours = { j: reviews[at + 1], k: reviews[at - 1] };
    const target = neighbours[event.key] ?? review.querySelector(`[data-key="${CSS.escape(event.key)}"]`);
    if (!(target instanceof HTMLElement)) return;
    event.preventDefault();
    if (target instanceof HTMLAnchorElement) target.click();
    else target.focus();
  });
}

document.getElementById("desk-keys")?.removeAttribute("hidden");
if (!document.querySelector("[role=alert]")) {
  (reviews.find((review) => "#" + review.id === location.hash) ?? reviews[0])?.focus({ preventScroll: true });
}

export {};
