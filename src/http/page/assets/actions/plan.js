// What can be done with the plan on show, short of changing it.

/** @import { Selection, View } from "../store.js" */
/** @import { Plan } from "../model/plan.js" */
/** @import { Job } from "../types.js" */
import { find } from "../model/search.js";
import { planName } from "../model/status.js";
import * as api from "../service/api.js";
import { currentShown, state, update } from "../store.js";
import { attempt, pollNow, report } from "./attempt.js";

/** A browser may read a download's bytes well after the click. */
const DOWNLOAD_LIFE_MS = 60_000;

/** @param {Selection | null} selection */
export const select = (selection) => update({ selection });

/** @param {Partial<View>} changes */
export const changeView = (changes) => update({ view: { ...state.view, ...changes } });

/**
 * An exact id is selected as soon as it is typed.
 * @param {Plan} plan
 * @param {string} text
 */
export function search(plan, text) {
  const { exact } = find(plan, text) ?? {};
  update({ search: text, ...(text.trim() && { selection: exact ?? null }) });
}

/** @param {Job} job */
export async function cancel(job) {
  update({ isCancelling: true });
  if (!(await attempt("cancel", "The search was not stopped", () => api.cancel(job.id))))
    update({ isCancelling: false });
  pollNow();
}

/**
 * @param {Job} job
 * @param {{ name?: string, keep?: boolean }} changes
 */
export const change = (job, changes) =>
  attempt("change", "The plan was not changed", async () => {
    await api.change(job.id, changes);
    const shown = currentShown();
    if (shown?.job.id === job.id) update({ shown: { ...shown, job: { ...shown.job, ...changes } } });
    pollNow();
  });

/** @param {Job} job */
export const remove = (job) =>
  attempt("delete", "The plan was not deleted", async () => {
    await api.remove(job.id);
    update({ list: { ...state.list, jobs: null } });
    location.hash = "";
  });

/**
 * A plain link could not carry the key.
 * @param {Job} job
 * @param {string} format
 */
export const download = (job, format) =>
  attempt(`download ${format}`, "There is no download", async () => {
    const href = URL.createObjectURL(await api.download(job.id, format));
    Object.assign(document.createElement("a"), { href, download: `${planName(job)} schedule.${format}` }).click();
    setTimeout(() => URL.revokeObjectURL(href), DOWNLOAD_LIFE_MS);
  });

/**
 * @param {Plan} plan
 * @param {string} order
 */
export async function explain(plan, order) {
  const question = { plan, order };
  update({ explanation: question, selection: state.selection?.order === order ? state.selection : { order } });
  try {
    const answer = await api.explain(state.route.id, order);
    if (state.explanation === question) update({ explanation: { ...question, answer } });
  } catch (error) {
    if (state.explanation !== question) return;
    update({ explanation: null });
    await report(`There is no explanation for ${order}`, error);
  }
}
