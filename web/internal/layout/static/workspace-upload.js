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
document.addEventListener("drop", async (event) => {
  if (!event.dataTransfer?.files.length) return;
  event.preventDefault();
  form.classList.remove("ws-dragging");
  chooser.files = event.dataTransfer.files;
  refusal.replaceChildren();
  let names = Array.from(chooser.files, (file) => file.name).join(", ");
  const entries = Array.from(event.dataTransfer.items, (item) => item.webkitGetAsEntry());
  if (entries.some((entry) => entry?.isDirectory)) {
    const all = new DataTransfer();
    try {
      for (const entry of entries) if (entry) await addFiles(entry, all);
    } catch {
      chooser.value = "";
      return refuse(`${names} cannot be read. Make a zip file of it, and drop that.`);
    }
    chooser.files = all.files;
    names += ` (${all.files.length} ${all.files.length === 1 ? "file" : "files"})`;
  }
  report.textContent = "Ready: " + names;
  button.focus();
});

const hiddenOrBuilt = /^(\..*|_book|_build|_site|_freeze|node_modules|renv|venv)$/;

/**
 * Adds a file, or all in a folder. Each is named by its path, which the server reads.
 * @param {FileSystemEntry} entry
 * @param {DataTransfer} all
 */
async function addFiles(entry, all) {
  if (entry.isFile) {
    /** @type {File} */
    const file = await new Promise((done, fail) => /** @type {FileSystemFileEntry} */ (entry).file(done, fail));
    all.items.add(new File([file], entry.fullPath.slice(1)));
    return;
  }
  const reader = /** @type {FileSystemDirectoryEntry} */ (entry).createReader();
  for (;;) {
    /** @type {FileSystemEntry[]} */
    const batch = await new Promise((done, fail) => reader.readEntries(done, fail));
    if (!batch.length) return;
    for (const inner of batch) if (!hiddenOrBuilt.test(inner.name)) await addFiles(inner, all);
  }
}

// A question was about the files that were chosen then.
chooser.addEventListener("change", () => refusal.replaceChildren());

form.addEventListener("submit", (event) => {
  event.preventDefault();
  if (bar.hidden) send(event.submitter);
});

/** @param {HTMLElement | null} pressed the button, which may answer a question */
function send(pressed) {
  const request = new XMLHttpRequest(); // fetch reports no progress
  request.upload.onprogress = (sent) => { bar.value = sent.loaded / (sent.total || 1); };
  request.upload.onload = () => {
    bar.removeAttribute("value");
    report.textContent = "Checking…";
  };
  request.onerror = () => explainFailure();
  request.onload = () => {
    if (request.status === 200) return location.assign(request.responseURL);
    const page = new DOMParser().parseFromString(request.responseText, "text/html");
    const question = page.querySelector("#desk-refusal:has(button) > *");
    if (question) {
      for (const note of question.querySelectorAll("noscript")) note.remove();
      return show(question);
    }
    refuse((page.querySelector("[role=alert]") ?? page.querySelector("main") ?? page.body).textContent ?? "");
  };
  request.open("POST", form.action);
  request.setRequestHeader("Accept", "text/html,application/xhtml+xml");
  request.send(new FormData(form, pressed));
  refusal.replaceChildren();
  Object.assign(bar, { hidden: false, value: 0 });
  report.textContent = "Uploading…";
}

// A browser refuses to send a file that has changed since it was chosen, and reports that as a network error.
async function explainFailure() {
  for (const file of chooser.files ?? []) {
    try {
      await file.slice(0, 1).arrayBuffer();
    } catch {
      chooser.value = "";
      chooser.focus();
      return refuse(`${file.name} has changed or moved since you chose it, or is a folder. Choose your files again.`);
    }
  }
  refuse("The connection broke, or the server refused so large an upload. Your files are still chosen.");
}

/** @param {string} reason */
function refuse(reason) {
  show(Object.assign(document.createElement("p"), { className: "ws-outcome bad", role: "alert", textContent: reason.trim() }));
}

/** @param {Element} outcome */
function show(outcome) {
  refusal.replaceChildren(outcome);
  outcome.scrollIntoView({ block: "nearest" });
  bar.hidden = true;
  report.textContent = "";
}

export {};
