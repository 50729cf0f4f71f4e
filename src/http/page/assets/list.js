// The list of jobs, newest first.

/** @import { Job } from "./types.js" */
import { Refusal, listJobs } from "./api.js";
import { make, part, pause } from "./dom.js";
import { jobName, standing } from "./verdict.js";

const REFRESH_MS = 4000;
const CREATED = new Intl.DateTimeFormat("en-GB", {
  day: "numeric",
  month: "short",
  hour: "2-digit",
  minute: "2-digit",
});

/** @type {Map<string, { link: HTMLAnchorElement, created: number }>} */
const shown = new Map();

/** @type {string | null | undefined} Where older jobs go on; undefined until the first page is in. */
let cursor;

/**
 * Adds or updates a job in place, so that the keyboard's focus survives.
 * @param {Job} job
 */
export function listJob(job) {
  const created = Date.parse(job.created_at);
  let link = shown.get(job.id)?.link;
  if (!link) {
    link = make("a", { href: `#${job.id}` }, make("strong", {}, jobName(job)), make("small", {}));
    const older = [...shown.values()].filter((other) => other.created < created).sort((a, b) => b.created - a.created);
    part("jobs").insertBefore(make("li", {}, link), older[0]?.link.parentElement ?? null);
    shown.set(job.id, { link, created });
    part("jobs-note").textContent = "";
    markCurrent();
  }
  link.lastElementChild?.replaceChildren(`${standing(job).label} · ${CREATED.format(created)}`);
}

export function markCurrent() {
  for (const { link } of shown.values()) link.ariaCurrent = link.hash === location.hash ? "page" : null;
}

/**
 * @param {string | null} from
 * @param {boolean} quiet
 */
async function load(from, quiet) {
  try {
    const page = await listJobs(from, quiet);
    page.jobs.forEach(listJob);
    if (from !== null || cursor === undefined) cursor = page.next_cursor ?? null;
    part("jobs-more").hidden = !cursor;
    part("jobs-note").textContent = shown.size === 0 ? "None yet." : "";
  } catch (error) {
    const locked = error instanceof Refusal && error.status === 401;
    part("jobs-note").textContent = locked ? "Enter an API key to see jobs." : "The service cannot be reached.";
  }
}

export async function startList() {
  part("jobs-more").onclick = () => load(cursor ?? null, false);
  await load(null, false);
  for (;;) {
    await pause(REFRESH_MS);
    if (!document.hidden) await load(null, true);
  }
}
