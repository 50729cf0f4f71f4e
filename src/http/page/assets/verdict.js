// A job's state and quality, in a planner's words.

/** @import { Job } from "./types.js" */

/** @param {Job} job */
export const jobName = (job) => job.name || `Job ${job.id.slice(-8)}`;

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
  return job.outcome === "feasible" ? { label: "Done", tone: "good" } : { label: "No schedule", tone: "bad" };
}

/** @param {Job} job */
export function verdict(job) {
  if (job.status === "failed") return `The job failed: ${job.error ?? "no reason was recorded."}`;
  if (job.outcome === "infeasible") return "No schedule is possible. Relax a limit that is listed here:";
  if (job.outcome === "optimal") return "This schedule is proved best: no other meets the goal better.";
  if (typeof job.objective === "number") {
    // Rounded up, so that "at most" stays true.
    const percent = Math.max(0.1, Math.ceil((job.gap ?? 1) * 1000 - 1e-9) / 10).toFixed(1);
    const subject = job.status === "completed" ? "This schedule" : "The best schedule so far";
    if (job.gap === 1) return `${subject} keeps every rule. How far it is from the best possible is not known.`;
    return `${subject} is at most ${percent} % from the best possible.`;
  }
  if (job.status === "queued") return "Waiting for a free worker.";
  if (job.status === "running") return "Looking for a first schedule.";
  if (job.status === "cancelled") return "Cancelled before a first schedule was found.";
  return "No schedule was found in the time allowed, though one may exist. Allow more time, or relax a deadline.";
}
