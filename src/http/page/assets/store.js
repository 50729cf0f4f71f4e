// The page's one state. It is replaced, never changed in place, so views can tell what is new by identity.

/** @import { Edits } from "./model/edits.js" */
/** @import { Draft } from "./model/draft.js" */
/** @import { Plan } from "./model/plan.js" */
/** @import { Explanation, Job, Message, Point, Request, Schedule } from "./types.js" */

/**
 * @typedef {{ page: "home" | "file" | "plan", id: string, tab: string }} Route
 * @typedef {{ title: string, messages: Message[], isPassing: boolean }} Failure
 * @typedef {{ jobs: Job[] | null, search: string, pages: number, hasMore: boolean }} List
 * @typedef {{ order: string, operation?: string, resource?: string }} Selection
 * @typedef {"order" | "family" | "lateness"} Colouring
 * @typedef {{ rows: "resource" | "order", colour: Colouring, label: string, isFolded: boolean }} View
 * @typedef {"key" | "rename" | "delete" | "move" | "progress" | "order" | "down" | "shift" | "new-order"} Dialog
 */

/**
 * A job with what was fetched for it. They are stored together, so that a status never stands above an older plan.
 * @typedef {object} Shown
 * @property {Job} job
 * @property {Request} [request]
 * @property {Schedule} [schedule]
 * @property {Plan} [plan] Absent while there is nothing to draw.
 * @property {Point[]} [points]
 */

/**
 * @typedef {object} State
 * @property {Route} route
 * @property {string | null} lock Why a key is needed, while it is.
 * @property {boolean} isOffline
 * @property {Failure | null} failure
 * @property {string} announcement For screen readers.
 * @property {Dialog | null} dialog
 * @property {string[]} busy The actions under way, which cannot be begun again meanwhile.
 * @property {List} list
 * @property {Draft | null} draft
 * @property {Shown | "gone" | null} shown
 * @property {Shown | "gone" | null} parent
 * @property {boolean} isCancelling
 * @property {View} view
 * @property {string} search
 * @property {Selection | null} selection
 * @property {{ plan: Plan, order: string, answer?: Explanation } | null} explanation
 * @property {Record<string, Edits>} edits By the id of the plan that they change.
 * @property {boolean} showsEdits
 */

/** @satisfies {Partial<State>} What belongs to the plan on show. */
export const NO_PLAN = {
  shown: null,
  parent: null,
  isCancelling: false,
  search: "",
  selection: null,
  explanation: null,
  showsEdits: false,
};

/** @satisfies {Partial<State>} What belongs to one tenant. */
export const NO_TENANT = {
  ...NO_PLAN,
  failure: null,
  announcement: "",
  dialog: null,
  list: { jobs: null, search: "", pages: 1, hasMore: false },
  draft: null,
  edits: {},
};

/** @type {Readonly<State>} */
export let state = {
  ...NO_TENANT,
  route: { page: "home", id: "", tab: "" },
  lock: null,
  isOffline: false,
  busy: [],
  view: { rows: "resource", colour: "order", label: "", isFolded: true },
};

/** @type {Set<() => void>} */
const listeners = new Set();

/** @param {Partial<State>} changes */
export function update(changes) {
  state = { ...state, ...changes };
  for (const listener of listeners) listener();
}

/** @param {() => void} listener */
export function subscribe(listener) {
  listeners.add(listener);
  return () => void listeners.delete(listener);
}

export const currentShown = () => (state.shown === "gone" ? null : state.shown);
