// One call to the service, with its key and a time limit. Addresses are relative, so a proxy's prefix is kept.

/** @import { Message } from "../types.js" */
import { currentKey } from "./key.js";

/** For a small document. A service that takes longer is taken to be away. */
const PATIENCE_MS = 10_000;
/** For an answer that has to be worked out from a whole plan, which may have a million operations. */
export const LONG_PATIENCE_MS = 180_000;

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

/** No answer, or only that of a proxy. Trying again can help. */
export class Silence extends Error {}

/**
 * @param {unknown} error
 * @param {number} status
 */
export const isRefusal = (error, status) => error instanceof Refusal && error.status === status;

/** @param {unknown} error */
export const isPassing = (error) => error instanceof Silence || isRefusal(error, 503) || isRefusal(error, 429);

let clockSkewMs = 0;

/** The service's time, which its timestamps can be compared with. */
export const serviceNow = () => Date.now() + clockSkewMs;

/**
 * @typedef {object} Options
 * @property {string} [method]
 * @property {FormData | object} [body]
 * @property {string} [once] An idempotency key.
 * @property {number} [patienceMs]
 * @property {AbortSignal} [signal]
 */

/**
 * Reads the whole answer. The time limit is on silence: before its head, and between the parts of its body.
 * @param {string} path
 * @param {Options} options
 * @returns {Promise<Blob>}
 */
export async function call(path, { method, body, once, patienceMs = PATIENCE_MS, signal } = {}) {
  const key = currentKey();
  const isJson = body && !(body instanceof FormData);
  const silence = new AbortController();
  let timer = 0;
  function waitAnew() {
    clearTimeout(timer);
    timer = setTimeout(() => silence.abort(), patienceMs);
  }
  let response, content;
  try {
    waitAnew();
    response = await fetch(path, {
      method: method ?? (body ? "POST" : "GET"),
      body: isJson ? JSON.stringify(body) : body,
      headers: {
        ...(key && { Authorization: `Bearer ${key}` }),
        ...(once && { "Idempotency-Key": once }),
        ...(isJson && { "Content-Type": "application/json" }),
      },
      // The cache would also make one tab wait for another's call to the same address.
      cache: "no-store",
      signal: AbortSignal.any([silence.signal, ...(signal ? [signal] : [])]),
    });
    noteClock(response);
    content = await readBody(response, waitAnew);
  } catch {
    signal?.throwIfAborted();
    throw new Silence("The service does not answer.");
  } finally {
    clearTimeout(timer);
  }
  if (key !== currentKey()) throw new DOMException("The answer is for another key.", "AbortError");
  if (response.ok) return content;
  const problem = content.type.includes("json") ? JSON.parse(await content.text()) : null;
  if (!problem && response.status >= 500) throw new Silence(`The service is away (${response.status}).`);
  throw new Refusal(response.status, problem ?? {});
}

/** @type {(response: Response, onPart: () => void) => Promise<Blob>} */
async function readBody({ body, headers }, onPart) {
  const reader = body?.getReader();
  const parts = [];
  for (let part; (part = await reader?.read()) && !part.done; onPart()) parts.push(part.value);
  return new Blob(parts, { type: headers.get("content-type") ?? "" });
}

/** @param {Response} response */
function noteClock(response) {
  const skew = Date.parse(response.headers.get("date") ?? "") - Date.now();
  // The header counts whole seconds.
  clockSkewMs = Math.abs(skew) > 3000 ? skew : 0;
}
