// The form that turns a file into a job.

/** @import { Source } from "./examples.js" */
/** @import { Job } from "./types.js" */
import { submit } from "./api.js";
import { find, make, part } from "./dom.js";
import { EXAMPLES } from "./examples.js";
import { clearFailure, showFailure } from "./failure.js";

/** Options that list pairs, to which a choice adds one. */
const LISTS = ["capacity", "columns"];

const form = find("new-plan", HTMLFormElement);
const picker = find("file", HTMLInputElement);
const examples = find("example", HTMLSelectElement);
const go = find("go", HTMLButtonElement);

/** @type {Source | undefined} */
let source;

/** @param {string} name */
const field = (name) => /** @type {HTMLInputElement | null} */ (form.elements.namedItem(name));

/** @param {Source | undefined} chosen */
function setSource(chosen) {
  // What was said of one file's dates and numbers could misread the next.
  if (source && chosen?.name !== source.name) {
    for (const name of ["unit", "date_order", "decimal", "encoding", "sheet", ...LISTS]) setOption(name, "");
  }
  source = chosen;
  part("file-name").textContent = chosen?.name ?? "Drop a file, or choose one";
}

/** @param {File | undefined} file */
function setFile(file) {
  if (!file) return;
  examples.value = "";
  setSource({ name: file.name, load: async () => new Blob([await file.arrayBuffer()]) });
  // So that choosing the same file again, after mending it, is a change.
  picker.value = "";
}

/**
 * @param {string} name
 * @param {string} value
 */
function setOption(name, value) {
  const input = field(name);
  if (input) input.value = value;
}

/** @type {import("./failure.js").Choose} */
function choose(name, value) {
  const before = LISTS.includes(name) ? field(name)?.value : "";
  setOption(name, before ? `${before},${value}` : value);
  find("reading", HTMLDetailsElement).open = true;
  form.requestSubmit();
}

/** @param {(job: Job) => void} onSubmitted */
async function send(onSubmitted) {
  if (!source) return picker.click();
  const { name, load } = source;
  const options = new URLSearchParams({ name });
  for (const [option, value] of new FormData(form)) if (value) options.set(option, String(value));
  go.disabled = true;
  clearFailure();
  try {
    const file = await load().catch(() => {
      throw new Error("The file has changed or moved since you chose it. Choose it again.");
    });
    // A request that has a name keeps it.
    if (/^\s*\{\s*"name"\s*:/.test(await file.slice(0, 200).text())) options.delete("name");
    onSubmitted(await submit(file, options));
  } catch (error) {
    showFailure(`${name} was not scheduled`, error, choose);
  } finally {
    go.disabled = false;
  }
}

/** @param {(job: Job) => void} onSubmitted */
export function startForm(onSubmitted) {
  examples.append(...EXAMPLES.map(({ name }) => make("option", {}, name)));
  part("zones").append(...Intl.supportedValuesOf("timeZone").map((value) => make("option", { value })));
  examples.onchange = () => setSource(EXAMPLES[examples.selectedIndex - 1]);
  picker.onchange = () => setFile(picker.files?.[0]);
  form.onsubmit = (event) => {
    event.preventDefault();
    send(onSubmitted);
  };
  document.ondragover = (event) => {
    event.preventDefault();
    document.body.classList.add("dragging");
  };
  document.ondragleave = () => document.body.classList.remove("dragging");
  document.ondrop = (event) => {
    event.preventDefault();
    document.body.classList.remove("dragging");
    setFile(event.dataTransfer?.files[0]);
    go.focus();
  };
}
