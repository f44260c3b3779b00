// Applies a choice of colours or text size at once, where the form would load the page again.

const form = /** @type {HTMLFormElement} */ (document.getElementById("pm-display"));
const year = 365 * 24 * 60 * 60;

form.querySelector("button")?.remove();
form.addEventListener("submit", (event) => event.preventDefault());
form.addEventListener("change", (event) => {
  const { name, value } = /** @type {HTMLInputElement} */ (event.target);
  document.documentElement.dataset[name] = value;
  document.cookie = `pressmark_${name}=${value}; path=/; max-age=${year}; samesite=lax`;
});

export {};
