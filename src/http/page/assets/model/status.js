// A job's state and quality, in a planner's words. To a planner it is a plan, since "job" means an order.

/** @import { Job, Point } from "../types.js" */

/** The service's time limit for a request that has none. */
export const DEFAULT_SECONDS = 10;
/** A wider gap says more about the bound than about the plan. */
const USEFUL_GAP = 0.5;

/** @param {Job} job */
export const hasEnded = (job) => job.status !== "queued" && job.status !== "running";

/** @param {Job} job */
export const planName = (job) => job.name || `Plan ${job.id.slice(-8)}`;

/** @param {Job} parent */
export function replanName(parent) {
  const [, name, count = 0] = /^(.*?)(?:, replan (\d+))?$/s.exec(planName(parent)) ?? [];
  return `${name}, replan ${Number(count) + 1}`;
}

/**
 * @param {Job} job
 * @returns {{ label: string, tone: "busy" | "good" | "bad" | "plain" }}
 */
export function standing(job) {
  if (job.status === "queued") return { label: "Waiting", tone: "busy" };
  if (job.status === "running") return { label: "Improving", tone: "busy" };
  if (job.status === "failed") return { label: "Failed", tone: "bad" };
  if (job.status === "cancelled") return { label: "Cancelled", tone: "plain" };
  if (job.outcome === "infeasible") return { label: "Impossible", tone: "bad" };
  if (job.outcome === "optimal") return { label: "Proved best", tone: "good" };
  return job.outcome === "feasible" ? { label: "Done", tone: "good" } : { label: "No plan found", tone: "bad" };
}

/** @param {Job} job */
export function verdict(job) {
  if (job.status === "failed") return `The search failed: ${job.error ?? "no reason was recorded."}`;
  if (job.outcome === "infeasible") return "No plan is possible, because these limits cannot all hold. Relax one.";
  if (job.outcome === "optimal") return "This plan is proved best: no other meets the goal better.";
  if (typeof job.objective === "number") {
    // Rounded up, so that "at most" stays true.
    const percent = Math.max(0.1, Math.ceil((job.gap ?? 1) * 1000 - 1e-9) / 10).toFixed(1);
    const subject = job.status === "completed" ? "This plan" : "The best plan so far";
    if ((job.gap ?? 1) > USEFUL_GAP) return `${subject} keeps every rule. A better one may exist.`;
    return `${subject} is at most ${percent} % from the best possible.`;
  }
  if (job.status === "queued") return "Waiting for a free worker.";
  if (job.status === "running") return "Looking for a first plan.";
  if (job.status === "cancelled") return "Cancelled before a first plan was found.";
  return "No plan was found in the time allowed, though one may exist. Allow more time, or relax a deadline.";
}

/**
 * Seconds of search. Where it was interrupted, the job's timestamps include the downtime, and only its points do not.
 * @param {Job} job
 * @param {{ points: Point[], limit: number, now: number }} search
 */
export function secondsSearched(job, { points, limit, now }) {
  const recorded = points.at(-1)?.elapsed_s ?? 0;
  if (job.stop_reason === "time_limit") return limit;
  if (!job.started_at || (job.attempts ?? 1) > 1 || job.status === "queued") return recorded;
  const until = job.finished_at ? Date.parse(job.finished_at) : now;
  return Math.min(limit, Math.max(recorded, (until - Date.parse(job.started_at)) / 1000));
}
