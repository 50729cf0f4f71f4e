// One job, kept up to date until it ends.

/** @import { Job, Schedule } from "./types.js" */
import * as api from "./api.js";
import { Clock } from "./clock.js";
import { counted, make, part, pause, term } from "./dom.js";
import { messageItem, showFailure } from "./failure.js";
import { Gantt } from "./gantt/chart.js";
import { listJob } from "./list.js";
import { byLoad, showLateOrders, showLoad } from "./panels.js";
import { showProgress } from "./progress.js";
import { jobName, standing, verdict } from "./verdict.js";

/** The least rest between two schedules. A schedule that is slow to fetch earns a longer one. */
const REST_MS = 400;

const gantt = new Gantt();

/**
 * @param {string} id
 * @param {AbortSignal} signal
 */
export async function watchJob(id, signal) {
  /** @type {Job | undefined} */
  let latest;
  let refreshing = false;
  /** @param {unknown} error */
  const fail = (error) => signal.aborted || showFailure("The job cannot be shown", error);
  const results = new Results(signal);

  // Events come faster than schedules can be fetched, so only the latest is followed up.
  async function catchUp() {
    refreshing = true;
    /** @type {Job | undefined} */
    let done;
    while (latest && done !== latest && !signal.aborted) {
      const [job, began] = [latest, performance.now()];
      try {
        await results.refresh(job);
        done = job;
      } catch (error) {
        if (!api.isPassing(error)) throw error;
      }
      await pause(Math.max(REST_MS, 2 * (performance.now() - began)));
    }
    refreshing = false;
  }

  try {
    for await (const job of api.follow(id, signal)) {
      if (signal.aborted) return;
      if (!job) {
        part("job-status").textContent = "Reconnecting…";
        continue;
      }
      showJob(job);
      if (!latest) part("job-name").focus();
      latest = job;
      if (!refreshing) catchUp().catch(fail);
    }
  } catch (error) {
    fail(error);
  }
}

/** @param {Job} job */
function showJob(job) {
  const { label, tone } = standing(job);
  document.title = `${jobName(job)} · takt`;
  part("job").hidden = false;
  part("job-name").textContent = jobName(job);
  part("job-status").textContent = label;
  part("job-status").dataset.tone = tone;
  part("verdict").textContent = verdict(job);
  part("announcement").textContent = api.hasEnded(job) ? verdict(job) : label;
  part("cancel").hidden = api.hasEnded(job);
  part("cancel").onclick = () => api.cancel(job.id).catch((error) => showFailure("The job was not cancelled", error));
  part("downloads").onclick = ({ target }) => {
    if (target instanceof HTMLButtonElement)
      save(job, target.value).catch((error) => showFailure("No download", error));
  };
  listJob(job);
}

/**
 * A plain link could not carry the key.
 * @param {Job} job
 * @param {string} format
 */
async function save(job, format) {
  const href = URL.createObjectURL(await api.download(job.id, format));
  make("a", { href, download: `${jobName(job).replace(/\.[a-z]{2,4}$/i, "")} schedule.${format}` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** The parts of the view that need more than the job's own small document. */
class Results {
  /** @type {Schedule} */
  #schedule = {};
  #signal;

  /** @param {AbortSignal} signal */
  constructor(signal) {
    this.#signal = signal;
    gantt.reset();
    this.#show();
    showWarnings([]);
  }

  /** @param {Job} job */
  async refresh(job) {
    const found = typeof job.objective === "number";
    if (job.status === "completed" || (found && (api.hasEnded(job) || job.objective !== this.#schedule.objective))) {
      this.#schedule = await api.schedule(job.id, this.#signal);
      this.#show();
    }
    this.#signal.throwIfAborted();
    showWarnings(this.#schedule.warnings ?? job.warnings ?? []);
    if (found) showProgress((await api.progress(job.id, this.#signal)).points, job);
  }

  #show() {
    const schedule = this.#schedule;
    const drawable = (schedule.operations ?? []).length > 0;
    const clock = new Clock(schedule);
    part("results").hidden = part("downloads").hidden = !drawable;
    part("conflict").replaceChildren(...(schedule.conflict ?? []).map((limit) => messageItem(limit)));
    part("figures").replaceChildren(
      ...(drawable ? figures(schedule, clock) : []).map((pair) => make("div", {}, ...term(pair))),
    );
    if (!drawable) return;
    gantt.show(schedule, clock);
    showLoad(schedule.resources ?? []);
    showLateOrders(schedule.orders ?? [], clock, (order) => gantt.goToOrder(order));
  }
}

/**
 * @param {Schedule} schedule
 * @param {Clock} clock
 */
function figures({ makespan = 0, objective = 0, orders = [], operations = [], resources = [] }, clock) {
  const dated = orders.filter((order) => order.due !== undefined);
  const late = dated.filter((order) => order.tardiness);
  const busiest = byLoad(resources)[0];
  /** @type {[string, string][]} */
  const pairs = [];
  if (clock.hasDates) pairs.push(["All done", clock.instant(makespan)]);
  pairs.push(["Length", clock.length(makespan)]);
  if (dated.length > 0) pairs.push(["On time", `${dated.length - late.length} of ${counted(dated.length, "order")}`]);
  if (busiest) pairs.push(["Bottleneck", busiest.id]);
  pairs.push(["Operations", operations.length.toLocaleString("en")]);
  if (objective !== makespan) pairs.push(["Objective", objective.toLocaleString("en")]);
  return pairs;
}

/** @param {import("./types.js").Message[]} warnings */
function showWarnings(warnings) {
  const box = part("warnings");
  box.hidden = warnings.length === 0;
  box.firstElementChild?.replaceChildren(`${counted(warnings.length, "note")} on the input`);
  box.lastElementChild?.replaceChildren(...warnings.map((warning) => messageItem(warning)));
}
