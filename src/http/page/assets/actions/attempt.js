// What every action that calls the service shares: one at a time, and what happens when it fails.

import { Refusal, Silence, isPassing, isRefusal } from "../service/call.js";
import { currentKey } from "../service/key.js";
import { noteAccepted, signIn } from "../service/sign-in.js";
import { NO_TENANT, state, update } from "../store.js";

/** @param {unknown} error */
const isAbandoned = (error) => error instanceof DOMException && error.name === "AbortError";

/**
 * @param {string} title
 * @param {unknown} error
 */
export function fail(title, error) {
  const listed = error instanceof Refusal ? error.errors : [];
  const messages = listed.length > 0 ? listed : [{ message: error instanceof Error ? error.message : String(error) }];
  update({ failure: { title, messages, isPassing: isPassing(error) } });
}

/** Signs in where the service has a provider, and otherwise takes all off the screen and asks for a key. */
async function lock() {
  if (await signIn().catch(() => false)) return;
  const note = currentKey() ? "That key was not accepted." : "This service needs a key.";
  update({ ...NO_TENANT, failure: state.failure, lock: note });
}

function noteAnswer() {
  noteAccepted();
  if (state.isOffline) update({ isOffline: false, failure: state.failure?.isPassing ? null : state.failure });
}

/**
 * Runs what the planner asked for, unless the same is still under way. Resolves to whether it worked.
 * @param {string} name How `busy` lists it meanwhile.
 * @param {string} title What is shown above its error.
 * @param {() => Promise<unknown>} action
 */
export async function attempt(name, title, action) {
  if (state.busy.includes(name)) return false;
  update({ busy: [...state.busy, name], failure: null });
  try {
    await action();
    return true;
  } catch (error) {
    await report(title, error);
    return false;
  } finally {
    update({ busy: state.busy.filter((other) => other !== name) });
  }
}

/**
 * @param {string} title
 * @param {unknown} error
 */
export async function report(title, error) {
  if (error instanceof Silence) update({ isOffline: true });
  if (isRefusal(error, 401)) await lock();
  else if (!isAbandoned(error)) fail(title, error);
}

const RETRY_MS = 2000;
/** A tab that nobody looks at asks no more often than this. */
const HIDDEN_MS = 15_000;

/** Ends the current rest of the poll. */
export let pollNow = () => {};
document.addEventListener("visibilitychange", () => document.hidden || pollNow());

/**
 * Asks the service again and again. An event stream would hold one of a browser's six connections for each tab.
 * @param {string} title What is shown above an error that will not pass.
 * @param {AbortSignal} signal
 * @param {() => Promise<number>} step Resolves to the milliseconds until the next.
 */
export async function poll(title, signal, step) {
  while (!signal.aborted && !state.lock) {
    let restMs = RETRY_MS;
    const woken = new Promise((resolve) => (pollNow = () => resolve(null)));
    try {
      restMs = await step();
      noteAnswer();
      if (state.failure?.title === title) update({ failure: null });
    } catch (error) {
      // Signing in again leaves the page, which must wait while the planner is filling something in.
      const isUntimely = isRefusal(error, 401) && (state.dialog || (state.route.page === "file" && state.draft));
      if (isPassing(error)) update({ isOffline: true });
      else if (!isUntimely) await report(title, error);
    }
    const rested = new Promise((resolve) => setTimeout(resolve, Math.max(restMs, document.hidden ? HIDDEN_MS : 0)));
    await Promise.race([woken, rested]);
  }
}
