// Changes gather for each plan until one replan sends them. They survive a reload, and a replan that finds no plan.

/** @import { Change, Edits } from "../model/edits.js" */
/** @import { Plan } from "../model/plan.js" */
/** @import { GivenOrder, Job, Promised } from "../types.js" */
import { NO_EDITS, changesDocument, nowOf } from "../model/edits.js";
import { replanName } from "../model/status.js";
import * as api from "../service/api.js";
import { state, update } from "../store.js";
import { attempt } from "./attempt.js";

const STORED = "takt-edits ";
const MOST_UNDOS = 100;

export const currentEdits = () => state.edits[state.route.id] ?? NO_EDITS;

/**
 * @param {string} id
 * @param {Edits} edits
 */
function keep(id, edits) {
  update({ edits: { ...state.edits, [id]: edits } });
  try {
    sessionStorage.setItem(STORED + id, JSON.stringify({ ...edits, past: [], future: [] }));
  } catch {
    // With the storage full, they last until the page is left.
  }
}

/** @param {Partial<Edits>} changes */
export const changeEdits = (changes) =>
  keep(state.route.id, { ...currentEdits(), sentAs: "", ...changes, once: api.newIdempotencyKey() });

/** @param {string} id */
export function restoreEdits(id) {
  const edits = state.edits[id] ?? JSON.parse(sessionStorage.getItem(STORED + id) ?? "null");
  if (edits) update({ edits: { ...state.edits, [id]: edits }, showsEdits: edits.list.length > 0 });
}

/**
 * Once their replan has a schedule, the changes have done their work.
 * @param {string} parent
 * @param {string} replan
 */
export function settleEdits(parent, replan) {
  const edits = state.edits[parent] ?? JSON.parse(sessionStorage.getItem(STORED + parent) ?? "null");
  if (edits?.sentAs === replan) keep(parent, NO_EDITS);
}

export function forgetEdits() {
  for (const name of Object.keys(sessionStorage)) if (name.startsWith(STORED)) sessionStorage.removeItem(name);
}

/**
 * @param {Change[]} list
 * @param {string} announcement
 */
function setList(list, announcement) {
  const edits = currentEdits();
  changeEdits({ list, past: [...edits.past.slice(-MOST_UNDOS), edits.list], future: [] });
  update({ announcement, showsEdits: true, dialog: null, failure: null });
}

/**
 * A change replaces an earlier one of the same thing.
 * @param {Change[]} changes
 */
export function addChanges(...changes) {
  const others = currentEdits().list.filter((old) => changes.every(({ about }) => about !== old.about));
  setList([...others, ...changes], changes.map(({ text }) => text).join(" "));
}

/** @param {Change} change */
export function removeChange(change) {
  const rest = currentEdits().list.filter((other) => other !== change);
  setList(rest, `Removed: ${change.text}`);
}

export function undo() {
  const { list, past, future } = currentEdits();
  const previous = past.at(-1);
  if (!previous) return;
  changeEdits({ list: previous, past: past.slice(0, -1), future: [list, ...future] });
  update({ announcement: `Undone. ${previous.length} in the list of changes.` });
}

export function redo() {
  const { list, past, future } = currentEdits();
  const [next, ...later] = future;
  if (!next) return;
  changeEdits({ list: next, past: [...past, list], future: later });
  update({ announcement: `Redone. ${next.length} in the list of changes.` });
}

/**
 * How early a new order can end, with nothing in the plan moved. Resolves to nothing where asking fails.
 * @param {Plan} plan
 * @param {GivenOrder} order
 */
export async function promise(plan, order) {
  /** @type {Promised | undefined} */
  let answer;
  await attempt("promise", "There is no date", async () => {
    answer = await api.promise(state.route.id, { orders: [order], now: nowOf(plan, currentEdits()) });
  });
  return answer?.orders[0];
}

/**
 * @param {Job} job
 * @param {Plan} plan
 */
export const replan = (job, plan) =>
  attempt("replan", "There is no replan", async () => {
    if (!currentEdits().once) changeEdits({});
    const edits = currentEdits();
    const changes = { ...changesDocument(plan, edits), name: replanName(job) };
    // Now moves on with the clock, and a key may only be sent again with the same changes.
    const { id } = await api.replan(job.id, changes, `${edits.once}-${nowOf(plan, edits)}`);
    keep(job.id, { ...edits, sentAs: id, once: "" });
    location.hash = `${id}/compare`;
  });
