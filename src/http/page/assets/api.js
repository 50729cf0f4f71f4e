// The public routes. Addresses are relative, so that the page works under a proxy's prefix.

/** @import { Job, Message, Point, Schedule } from "./types.js" */
import { pause } from "./dom.js";
import { askForKey, currentKey } from "./key.js";
import { noteAccepted, signIn } from "./sign-in.js";

const RECONNECT_MS = 1000;

/** A problem document from the service. */
export class Refusal extends Error {
  /**
   * @param {number} status
   * @param {{ title?: string, detail?: string, errors?: Message[] }} problem
   */
  constructor(status, problem) {
    super(problem.detail ?? problem.title ?? `The service answered ${status}.`);
    this.status = status;
    this.errors = problem.errors ?? [];
  }
}

/**
 * @param {string} path
 * @param {RequestInit & { quiet?: boolean }} options `quiet` requests never ask for a key.
 * @returns {Promise<Response>}
 */
async function call(path, options = {}) {
  const key = currentKey();
  const response = await fetch(path, { ...options, headers: key ? { Authorization: `Bearer ${key}` } : {} });
  if (response.ok) {
    noteAccepted();
    return response;
  }
  if (response.status === 401 && !options.quiet) {
    const note = key ? "That key was not accepted." : "This service needs a key. It is kept until you close this tab.";
    if (currentKey() !== key || (await signIn()) || (await askForKey(note))) return call(path, options);
  }
  throw new Refusal(response.status, await response.json().catch(() => ({})));
}

/** @param {string} id */
const jobPath = (id) => `v1/jobs/${encodeURIComponent(id)}`;

/** @param {Job} job */
export const hasEnded = (job) => job.status !== "queued" && job.status !== "running";

/**
 * Sends the bytes without a content type: browsers call a CSV file an Excel workbook, and the content tells.
 * @param {Blob} file
 * @param {URLSearchParams} options
 * @returns {Promise<Job>}
 */
export const submit = async (file, options) =>
  (await call(`v1/jobs?${options}`, { method: "POST", body: file.slice() })).json();

/**
 * @param {string | null} cursor
 * @param {boolean} quiet
 * @returns {Promise<{ jobs: Job[], next_cursor?: string | null }>}
 */
export const listJobs = async (cursor, quiet) =>
  (await call(`v1/jobs?${new URLSearchParams({ limit: "20", ...(cursor ? { cursor } : {}) })}`, { quiet })).json();

/** @param {string} id */
export const cancel = (id) => call(`${jobPath(id)}/cancel`, { method: "POST" });

/**
 * @param {string} id
 * @param {string} format
 */
export const download = async (id, format) => (await call(`${jobPath(id)}/schedule?format=${format}`)).blob();

/**
 * @param {string} id
 * @param {AbortSignal} signal
 * @returns {Promise<Schedule>}
 */
export const schedule = async (id, signal) => (await call(`${jobPath(id)}/schedule?format=json`, { signal })).json();

/**
 * @param {string} id
 * @param {AbortSignal} signal
 * @returns {Promise<{ points: Point[] }>}
 */
export const progress = async (id, signal) => (await call(`${jobPath(id)}/progress`, { signal })).json();

/**
 * Whether trying again can help: the network failed, or the service is restarting or busy.
 * @param {unknown} error
 */
export const isPassing = (error) =>
  error instanceof Refusal ? error.status >= 502 || error.status === 429 : error instanceof TypeError;

/**
 * Yields each state of a job until it ends, and `null` when the connection is lost. EventSource cannot send a key.
 * @param {string} id
 * @param {AbortSignal} signal
 * @returns {AsyncGenerator<Job | null>}
 */
export async function* follow(id, signal) {
  for (;;) {
    try {
      for await (const job of events(await call(`${jobPath(id)}/events`, { signal }))) {
        yield job;
        if (hasEnded(job)) return;
      }
    } catch (error) {
      if (!isPassing(error)) throw error;
      yield null;
    }
    await pause(RECONNECT_MS);
  }
}

/**
 * @param {Response} response
 * @returns {AsyncGenerator<Job>}
 */
async function* events(response) {
  const reader = response.body?.pipeThrough(new TextDecoderStream()).getReader();
  let pending = "";
  for (let chunk = await reader?.read(); chunk && !chunk.done; chunk = await reader?.read()) {
    const blocks = (pending + chunk.value).split(/\r?\n\r?\n/);
    pending = blocks.pop() ?? "";
    for (const lines of blocks.map((block) => block.split(/\r?\n/))) {
      const data = lines.filter((line) => line.startsWith("data:")).map((line) => line.slice("data:".length));
      if (lines.some((line) => /^event: ?job$/.test(line))) yield JSON.parse(data.join("\n"));
    }
  }
}
