// Each kind of change, in words and as a replan takes it.

/** @import { GivenOrder, GivenSpan, Moment } from "../types.js" */
/** @import { Clock } from "./clock.js" */
/** @import { Change, Report, Way } from "./edits.js" */
/** @import { Order, Plan, Step } from "./plan.js" */
import { byId, stepName } from "./plan.js";
import { counted } from "./words.js";

/** @typedef {Way & { resources: string[] }} Place A way to do an operation, and what it then holds. */

/** @type {(...parts: unknown[]) => string} */
const about = (...parts) => JSON.stringify(parts);
/** @param {Step} step */
const reference = ({ row }) => ({ order: row.order, operation: row.operation });
/** @type {(clock: Clock, moment: Moment) => string} */
const when = (clock, moment) => clock.instant(clock.tickOf(moment));
/** @type {(clock: Clock, span: GivenSpan) => string} */
const during = (clock, { from, to }) => `from ${when(clock, from)} to ${when(clock, to)}`;
/** @param {Place} place */
export const placeName = ({ resources }) => resources.join(" + ") || "Outside";

/** A pin, letting go of one and a report all say where one operation is. */
export const aboutStep = (/** @type {Step} */ step) => about("step", reference(step));

/**
 * Where it is first; then each other mode, and in each mode each member of one group.
 * @param {Plan} plan
 * @param {Step} step
 * @returns {[Place, ...Place[]]}
 */
export function placesOf(plan, { row, given }) {
  const groups = byId(plan.request.problem.groups ?? []);
  const here = { mode: row.mode, assigned: row.assigned, resources: Object.keys(row.demands) };
  const places = (given?.modes?.length ? given.modes : [{ id: undefined, demands: given?.demands }]).flatMap((mode) => {
    const demanded = Object.keys(mode.demands ?? {});
    const held = demanded.flatMap((id) => groups.get(id) ?? []);
    const usual = Object.fromEntries(held.map(({ id, members }) => [id, row.assigned?.[id] ?? members[0] ?? ""]));
    const choices = held.flatMap(({ id, members }) => members.map((member) => ({ ...usual, [id]: member })));
    return (held.length > 0 ? choices : [undefined]).map((assigned) => ({
      mode: mode.id,
      assigned,
      resources: demanded.map((id) => (groups.has(id) ? (assigned?.[id] ?? id) : id)),
    }));
  });
  const distinct = new Map([here, ...places].map((place) => [about(place.mode, place.resources.toSorted()), place]));
  return [here, ...[...distinct.values()].slice(1)];
}

/** @type {(clock: Clock, step: Step, start: Moment, place: Place) => Change} */
export const pin = (clock, step, start, { resources, ...way }) => ({
  about: aboutStep(step),
  text: `Pin ${stepName(step)} at ${when(clock, start)}${resources.length > 0 ? ` on ${resources.join(" + ")}` : ""}.`,
  patch: { pin: [{ ...reference(step), start, ...way }] },
  resources,
});

/** @type {(step: Step) => Change} */
export const unpin = (step) => ({
  about: aboutStep(step),
  text: `Unpin ${stepName(step)}.`,
  patch: { unpin: [reference(step)] },
});

/** @type {(clock: Clock, step: Step, report: Report & Way) => Change} */
export function progress(clock, step, report) {
  const { start, end, remaining } = report;
  let what = "has not begun";
  if (start !== undefined)
    what = `began at ${when(clock, start)}${remaining ? `, with ${clock.length(remaining)} to go` : ""}`;
  if (start !== undefined && end !== undefined) what = `was done ${during(clock, { from: start, to: end })}`;
  return {
    about: aboutStep(step),
    text: `${stepName(step)} ${what}.`,
    patch: { progress: [{ ...reference(step), ...report }] },
  };
}

/** @type {(clock: Clock, order: Order, due: Moment | null) => Change} */
export const dueDate = (clock, { id }, due) => ({
  about: about("due", id),
  text: due === null ? `${id} has no due date.` : `${id} is due ${clock.limit(clock.tickOf(due, true))}.`,
  patch: { orders: [{ id, due }] },
});

/** @type {(order: Order, weight: number) => Change} */
export const weight = ({ id }, weight) => ({
  about: about("weight", id),
  text: `${id} has the weight ${weight}.`,
  patch: { orders: [{ id, weight }] },
});

/** @type {(order: Order) => Change} */
export const removal = ({ id }) => ({
  about: about("order", id),
  text: `Take ${id} out of the plan.`,
  patch: { remove_orders: [id] },
});

/** @type {(clock: Clock, order: GivenOrder) => Change} */
export function newOrder(clock, order) {
  const due = order.due === undefined ? "" : `, due ${clock.limit(clock.tickOf(order.due, true))}`;
  const text = `Add ${order.id}, with ${counted(order.operations.length, "step")}${due}.`;
  return { about: about("order", order.id), text, patch: { orders: [order] } };
}

/** @type {(clock: Clock, resource: string, span: GivenSpan, isDown: boolean) => Change} */
export const downtime = (clock, resource, span, isDown) => ({
  about: about("down", resource, span),
  text: `${resource} is ${isDown ? "down" : "working again"} ${during(clock, span)}.`,
  patch: { [isDown ? "breaks" : "remove_breaks"]: [{ resource, ...span }] },
});

/** @type {(clock: Clock, calendars: string[], span: GivenSpan) => Change} */
export const extraShift = (clock, calendars, span) => ({
  about: about("shift", calendars, span),
  text: `An extra shift ${during(clock, span)}, in ${calendars.join(", ")}.`,
  patch: { calendars: calendars.map((id) => ({ id, open: [span] })) },
});
