// The public routes.

/** @import { Explanation, Job, Point, Preview, Promised, Request, Schedule } from "../types.js" */
/** @import { Options } from "./call.js" */
import { LONG_PATIENCE_MS, call } from "./call.js";

const PLANS_A_PAGE = 25;
/** For a stored document, and for an upload, which gets a millisecond more for every 100 bytes. */
const DOCUMENT_PATIENCE_MS = 30_000;

/**
 * @param {string} path
 * @param {Options} [options]
 */
async function json(path, options) {
  const text = await (await call(path, options)).text();
  options?.signal?.throwIfAborted();
  return JSON.parse(text);
}

/** @param {string} id */
const jobPath = (id) => `v1/jobs/${encodeURIComponent(id)}`;

const COMPUTED = { patienceMs: LONG_PATIENCE_MS };

/** @param {File[]} files */
function upload(files) {
  const body = new FormData();
  for (const file of files) body.append("file", file);
  return { body, patienceMs: Math.ceil(files.reduce((sum, file) => sum + file.size / 100, DOCUMENT_PATIENCE_MS)) };
}

/** @type {(files: File[], options: Record<string, string>, signal: AbortSignal) => Promise<Preview>} */
export const preview = (files, options, signal) =>
  json(`v1/preview?${new URLSearchParams(options)}`, { ...upload(files), signal });

/** @type {(files: File[], options: Record<string, string>, once: string) => Promise<Job>} */
export const submit = (files, options, once) =>
  json(`v1/jobs?${new URLSearchParams(options)}`, { ...upload(files), once });

/** @type {(name: string, cursor: string, signal: AbortSignal) => Promise<{ jobs: Job[], next_cursor?: string }>} */
export function list(name, cursor, signal) {
  const query = new URLSearchParams({ limit: String(PLANS_A_PAGE), ...(name && { name }), ...(cursor && { cursor }) });
  return json(`v1/jobs?${query}`, { signal });
}

/** @type {(id: string, signal: AbortSignal) => Promise<Job>} */
export const job = (id, signal) => json(jobPath(id), { signal });

/** @type {(id: string, signal: AbortSignal) => Promise<Request>} */
export const request = (id, signal) => json(`${jobPath(id)}/request`, { signal, patienceMs: DOCUMENT_PATIENCE_MS });

/** @type {(id: string, signal: AbortSignal) => Promise<Schedule>} */
export const schedule = (id, signal) =>
  json(`${jobPath(id)}/schedule?format=json`, { signal, patienceMs: DOCUMENT_PATIENCE_MS });

/** @type {(id: string, signal: AbortSignal) => Promise<{ points: Point[] }>} */
export const progress = (id, signal) => json(`${jobPath(id)}/progress`, { signal });

/** @type {(id: string, format: string) => Promise<Blob>} */
export const download = (id, format) => call(`${jobPath(id)}/schedule?format=${format}`, COMPUTED);

/** @type {(id: string) => Promise<Job>} */
export const cancel = (id) => json(`${jobPath(id)}/cancel`, { method: "POST", patienceMs: DOCUMENT_PATIENCE_MS });

/** @type {(id: string, changes: { name?: string, keep?: boolean }) => Promise<Job>} */
export const change = (id, changes) => json(jobPath(id), { method: "PATCH", body: changes });

/** @param {string} id */
export const remove = (id) => call(jobPath(id), { method: "DELETE" });

/** @type {(id: string, changes: object, once: string) => Promise<Job>} */
export const replan = (id, changes, once) => json(`${jobPath(id)}/replan`, { ...COMPUTED, body: changes, once });

/** @type {(id: string, order: string) => Promise<Explanation>} */
export const explain = (id, order) => json(`${jobPath(id)}/explanation?${new URLSearchParams({ order })}`, COMPUTED);

/** @type {(id: string, question: object) => Promise<Promised>} */
export const promise = (id, question) => json(`${jobPath(id)}/promise`, { ...COMPUTED, body: question });

export const newIdempotencyKey = () => crypto.getRandomValues(new Uint32Array(4)).join("-");
