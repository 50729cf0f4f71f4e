// Keeps the plan on show as the service has it.

/** @import { Shown } from "../store.js" */
/** @import { Job } from "../types.js" */
import { Plan } from "../model/plan.js";
import { hasEnded, standing, verdict } from "../model/status.js";
import * as api from "../service/api.js";
import { isRefusal } from "../service/call.js";
import { currentShown, state, update } from "../store.js";
import { poll } from "./attempt.js";
import { restoreEdits, settleEdits } from "./edits.js";

const RUNNING_MS = 500;
/** A plan that has ended can still be renamed, deleted or expire. */
const ENDED_MS = 3000;

/**
 * @param {string} id
 * @param {AbortSignal} signal
 */
export function watchPlan(id, signal) {
  /** @type {Shown | undefined} */
  let shown;
  return poll("The plan cannot be shown", signal, async () => {
    const began = performance.now();
    const next = await unlessGone(async () => {
      const job = await api.job(id, signal);
      if (!currentShown()) update({ shown: { job } });
      return refreshed(shown, job, signal);
    });
    if (next === "gone") {
      update({ shown: next, parent: null, dialog: null });
      return ENDED_MS;
    }
    if (next !== shown) show(next, shown);
    shown = next;
    await loadParent(next.job.parent, signal);
    // A plan that is slow to fetch earns a longer rest.
    return hasEnded(next.job) ? ENDED_MS : Math.max(RUNNING_MS, 2 * (performance.now() - began));
  });
}

/**
 * @param {Shown} shown
 * @param {Shown | undefined} before
 */
function show(shown, before) {
  const { job, plan } = shown;
  const announcement = hasEnded(job) ? verdict(job) : standing(job).label;
  update({ shown, ...(job.status !== before?.job.status && { announcement }) });
  if (!before) restoreEdits(job.id);
  if (plan && job.parent) settleEdits(job.parent, job.id);
}

/**
 * @param {string | null | undefined} id
 * @param {AbortSignal} signal
 */
async function loadParent(id, signal) {
  const known = state.parent;
  if (!id || known === "gone" || (known && hasEnded(known.job))) return;
  update({ parent: await unlessGone(async () => refreshed(known ?? undefined, await api.job(id, signal), signal)) });
}

/** @param {() => Promise<Shown>} fetch */
const unlessGone = (fetch) =>
  fetch().catch((error) => (isRefusal(error, 404) ? /** @type {const} */ ("gone") : Promise.reject(error)));

/**
 * Fetches only what the job's new state has outdated.
 * @param {Shown | undefined} before
 * @param {Job} job
 * @param {AbortSignal} signal
 * @returns {Promise<Shown>}
 */
async function refreshed(before, job, signal) {
  if (before && hasEnded(job) && JSON.stringify(before.job) === JSON.stringify(job)) return before;
  const request = before?.request ?? (await api.request(job.id, signal));
  const exists = job.status === "completed" || typeof job.objective === "number";
  if (!exists) return { job, request };
  const isCurrent = before?.job.objective === job.objective && before?.job.status === job.status;
  if (before && isCurrent && before.job.gap === job.gap) return { ...before, job };
  const { points } = await api.progress(job.id, signal);
  if (before && isCurrent) return { ...before, job, points };
  const schedule = await api.schedule(job.id, signal);
  return { job, request, schedule, points, plan: schedule.operations ? new Plan(schedule, request) : undefined };
}
