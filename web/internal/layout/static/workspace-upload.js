// Drag and drop, and progress, for the upload form.

const form = /** @type {HTMLFormElement} */ (document.getElementById("desk-upload"));
const chooser = /** @type {HTMLInputElement} */ (form.querySelector("input[type=file]"));
const button = /** @type {HTMLButtonElement} */ (form.querySelector("button"));
const bar = /** @type {HTMLProgressElement} */ (form.querySelector("progress"));
const report = /** @type {HTMLElement} */ (form.querySelector("[role=status]"));
const refusal = /** @type {HTMLElement} */ (document.getElementById("desk-refusal"));

// The whole page takes a drop, so that a near miss does not open the file in the browser.
document.addEventListener("dragover", (event) => {
  if (!event.dataTransfer?.types.includes("Files")) return;
  event.preventDefault();
  form.classList.add("ws-dragging");
});
document.addEventListener("dragleave", () => form.classList.remove("ws-dragging"));
document.addEventListener("drop", (event) => {
  if (!event.dataTransfer?.files.length) return;
  event.preventDefault();
  form.classList.remove("ws-dragging");
  chooser.files = event.dataTransfer.files;
  report.textContent = "Ready: " + Array.from(chooser.files, (file) => file.name).join(", ");
  button.focus();
});

form.addEventListener("submit", (event) => {
  event.preventDefault();
  if (bar.hidden) send();
});

function send() {
  const request = new XMLHttpRequest(); // fetch reports no progress
  request.upload.onprogress = (sent) => { bar.value = sent.loaded / (sent.total || 1); };
  request.upload.onload = () => {
    bar.removeAttribute("value");
    report.textContent = "Checking…";
  };
  request.onerror = () => refuse("The connection broke, or the server refused so large an upload. Your files are still chosen.");
  request.onload = () => {
    if (request.status === 200) return location.assign(request.responseURL);
    const page = new DOMParser().parseFromString(request.responseText, "text/html");
    refuse((page.querySelector("[role=alert]") ?? page.querySelector("main") ?? page.body).textContent ?? "");
  };
  request.open("POST", form.action);
  request.setRequestHeader("Accept", "text/html,application/xhtml+xml");
  request.send(new FormData(form));
  refusal.replaceChildren();
  Object.assign(bar, { hidden: false, value: 0 });
  report.textContent = "Uploading…";
}

/** @param {string} reason */
function refuse(reason) {
  const line = Object.assign(document.createElement("p"), { className: "ws-outcome bad", role: "alert", textContent: reason.trim() });
  refusal.replaceChildren(line);
  line.scrollIntoView({ block: "nearest" });
  bar.hidden = true;
  report.textContent = "";
}

export {};
