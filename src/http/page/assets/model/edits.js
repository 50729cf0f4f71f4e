// The changes that a planner has gathered, and the one document that a replan takes.

/** @import { GivenOrder, GivenSpan, Moment } from "../types.js" */
/** @import { Plan } from "./plan.js" */
import { ON_TIME } from "./goals.js";
import { byId } from "./plan.js";

/**
 * @typedef {{ order: string, operation: string }} StepReference
 * @typedef {{ mode?: string, assigned?: Record<string, string> }} Way
 * @typedef {{ start?: Moment, end?: Moment, remaining?: number, started?: boolean }} Report
 */

/**
 * A part of a replan's changes.
 * @typedef {object} Patch
 * @property {(StepReference & Way & { start: Moment })[]} [pin]
 * @property {StepReference[]} [unpin]
 * @property {(StepReference & Way & Report)[]} [progress]
 * @property {({ id: string, due?: Moment | null } & Omit<Partial<GivenOrder>, "due">)[]} [orders]
 * @property {string[]} [remove_orders]
 * @property {(GivenSpan & { resource: string })[]} [breaks]
 * @property {(GivenSpan & { resource: string })[]} [remove_breaks]
 * @property {{ id: string, open: GivenSpan[] }[]} [calendars]
 */

/**
 * @typedef {object} Change
 * @property {string} about What it changes. The list has one change of each thing.
 * @property {string} text
 * @property {Patch} patch
 * @property {string[]} [resources] Where a pin puts its operation.
 */

/**
 * @typedef {object} Edits
 * @property {Change[]} list
 * @property {Change[][]} past The earlier lists, for undoing.
 * @property {Change[][]} future
 * @property {Moment | null} now
 * @property {Moment | null} freezeUntil
 * @property {boolean} ranAsPlanned
 * @property {string} objective Empty for the parent's.
 * @property {number | null} seconds
 * @property {string} once The idempotency key of sending them as they stand.
 * @property {string} sentAs The id of their replan.
 */

/** @type {Edits} */
export const NO_EDITS = {
  list: [],
  past: [],
  future: [],
  now: null,
  freezeUntil: null,
  ranAsPlanned: true,
  objective: "",
  seconds: null,
  once: "",
  sentAs: "",
};

/**
 * Unless the planner says otherwise: the present where the plan covers it, and never before anything reported.
 * @param {Plan} plan
 * @param {Edits} edits
 */
export function nowOf({ clock, notBefore, span }, edits) {
  if (edits.now !== null) return Math.ceil(clock.tickOf(edits.now));
  const reports = edits.list.flatMap(({ patch }) => patch.progress ?? []);
  const reported = reports.flatMap(({ start, end }) => end ?? start ?? []).map((moment) => clock.tickOf(moment));
  const present = clock.present() <= span.to ? clock.present() : 0;
  return Math.ceil(Math.max(0, notBefore ?? 0, present, ...reported));
}

/**
 * @param {Plan} plan
 * @param {Edits} edits
 */
export function changesDocument(plan, edits) {
  /** @type {<Field extends keyof Patch>(field: Field) => NonNullable<Patch[Field]>} */
  const all = (field) =>
    /** @type {never} */ (edits.list.flatMap(({ patch }) => /** @type {[]} */ (patch[field] ?? [])));
  const orders = new Map();
  for (const order of all("orders")) orders.set(order.id, { ...orders.get(order.id), ...order });
  for (const id of all("remove_orders")) orders.delete(id);
  // A field that is given replaces the old one, so the spans that a calendar has already are sent again.
  const [known, calendars] = [byId(plan.request.problem.calendars ?? []), new Map()];
  for (const { id, open } of all("calendars"))
    calendars.set(id, { id, open: [...((calendars.get(id) ?? known.get(id))?.open ?? []), ...open] });
  /** @param {StepReference} step */
  const stays = ({ order }) => !all("remove_orders").includes(order);
  const lists = {
    pin: all("pin").filter(stays),
    unpin: all("unpin").filter(stays),
    progress: all("progress").filter(stays),
    orders: [...orders.values()],
    remove_orders: all("remove_orders"),
    breaks: all("breaks"),
    remove_breaks: all("remove_breaks"),
    calendars: [...calendars.values()],
  };
  return {
    now: nowOf(plan, edits),
    ...Object.fromEntries(Object.entries(lists).filter(([, list]) => list.length > 0)),
    ...(!edits.ranAsPlanned && { assume: "not_started" }),
    ...(edits.freezeUntil !== null && { freeze_until: edits.freezeUntil }),
    ...(edits.objective && { objective: edits.objective === ON_TIME ? ON_TIME : { [edits.objective]: 1 } }),
    ...(edits.seconds && { options: { ...plan.request.options, time_limit_s: edits.seconds } }),
  };
}
