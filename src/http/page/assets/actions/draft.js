// From dropped files to a submitted plan.

/** @import { Draft, Options } from "../model/draft.js" */
import { isSameOptions, newDraft, optionsOf, planNameOf, signatureOf, withoutOwn } from "../model/draft.js";
import * as api from "../service/api.js";
import { state, update } from "../store.js";
import { attempt, report } from "./attempt.js";

const STORED = "takt-reading ";
/** These belong to one plan, and not to every file of its kind. */
const NOT_REMEMBERED = ["name", "time_limit_s"];

let reader = new AbortController();
/** @type {Promise<unknown>} Resolves once the preview is that of the draft as it stands. */
let reading = Promise.resolve();

/** @param {Partial<Draft>} changes */
const changeDraft = (changes) => state.draft && update({ draft: { ...state.draft, ...changes } });

/**
 * The bytes are copied at once, since a browser cannot read a file that has been saved again.
 * @param {() => Promise<File[]>} fetch
 */
export async function bring(fetch) {
  try {
    const files = await Promise.all(
      (await fetch()).map(async (file) => new File([await file.arrayBuffer()], file.name)),
    );
    if (files.length === 0) return;
    update({ draft: newDraft(files, api.newIdempotencyKey()) });
    location.hash = "new";
    read();
  } catch (error) {
    await report("The file cannot be opened", error);
  }
}

/**
 * An empty value goes back to what the file says.
 * @param {Options} options
 */
export function choose(options) {
  if (!state.draft) return;
  const chosen = { ...state.draft.chosen, ...options };
  changeDraft({ chosen, once: api.newIdempotencyKey() });
  if (state.draft.own) remember(signatureOf(state.draft.own), options);
  read();
}

/**
 * @param {string} signature
 * @param {Options} options
 */
function remember(signature, options) {
  const all = Object.entries({ ...recall(signature), ...options });
  const kept = Object.fromEntries(all.filter(([name, value]) => value && !NOT_REMEMBERED.includes(name)));
  try {
    if (signature) localStorage.setItem(STORED + signature, JSON.stringify(kept));
  } catch {
    // With the storage full, the choices hold for this file alone.
  }
}

/** @type {(signature: string) => Options} */
const recall = (signature) => JSON.parse(localStorage.getItem(STORED + signature) ?? "{}");

export function read() {
  reader.abort();
  reader = new AbortController();
  const { signal } = reader;
  changeDraft({ isReading: true });
  update({ failure: null });
  reading = readUntilSettled(signal)
    .catch((error) => {
      if (!signal.aborted) changeDraft({ preview: null });
      return report("The file was not read", error);
    })
    .finally(() => signal.aborted || changeDraft({ isReading: false }));
}

/**
 * The file is first read with no options, to learn what it says itself. A reading can then suggest more options.
 * @param {AbortSignal} signal
 */
async function readUntilSettled(signal) {
  if (state.draft && !state.draft.own) {
    const own = await api.preview(state.draft.files, {}, signal);
    const remembered = withoutOwn(recall(signatureOf(own)), own);
    changeDraft({ own, remembered, hasDueDates: Boolean(own.summary?.orders_with_due) });
    if (isSameOptions(optionsOf(state.draft), {})) return changeDraft({ preview: own });
  }
  while (state.draft) {
    const options = optionsOf(state.draft);
    const preview = await api.preview(state.draft.files, options, signal);
    if (preview.summary) changeDraft({ hasDueDates: preview.summary.orders_with_due > 0 });
    if (isSameOptions(optionsOf(state.draft), options)) return changeDraft({ preview });
  }
}

export const schedule = () =>
  attempt("schedule", "The file was not scheduled", async () => {
    for (let awaited; awaited !== reading;) await (awaited = reading);
    const { draft } = state;
    if (!draft) return;
    if (draft.preview?.errors.length) return document.getElementById("faults")?.focus();
    const job = await api.submit(draft.files, { ...optionsOf(draft), name: planNameOf(draft) }, draft.once);
    location.hash = job.id;
    // Only once the button has gone, so that the second of two quick clicks finds the same plan.
    addEventListener("hashchange", () => changeDraft({ once: api.newIdempotencyKey() }), { once: true });
  });
