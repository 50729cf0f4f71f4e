// What a bar's colour stands for.

/** @import { Order, Plan, Step } from "../model/plan.js" */
/** @import { Colouring } from "../store.js" */
/** @import { Paint } from "./marks.js" */
/** @import { Pen } from "./pen.js" */
import { DAY } from "../model/clock.js";
import { isLate, perPlan } from "../model/plan.js";

/** @typedef {{ name: string, paint: (pen: Pen) => Paint }} Key One entry of the legend. */

/** Their number shares no factor with that of the colours, so that sixty families differ. */
const DASHES = [[], [2, 2], [7, 3], [2, 6], [8, 2, 2, 2]];

export const familiesOf = perPlan((plan) => {
  const families = new Set(plan.steps.flatMap(({ row }) => row.family ?? []));
  return new Map([...families].map((family, index) => [family, index]));
});

/** @type {(pen: Pen, index: number | undefined) => Paint} */
const familyPaint = ({ palette, colours }, index) =>
  index === undefined
    ? { colour: colours.crowd }
    : { colour: palette[index % palette.length] ?? "", dashes: DASHES[index % DASHES.length] };

/** @satisfies {Record<string, Key>} */
const LATENESS = {
  late: { name: "Late", paint: ({ colours }) => ({ colour: colours.overdue, dashes: [] }) },
  tight: { name: "Under a day to spare", paint: ({ colours }) => ({ colour: colours.tight, dashes: [2, 2] }) },
  safe: { name: "On time", paint: ({ colours }) => ({ colour: colours["on-time"] }) },
  free: { name: "No due date", paint: ({ colours }) => ({ colour: colours.crowd, dashes: [2, 6] }) },
};

/** @type {(plan: Plan, order: Order) => Key} */
function latenessOf({ clock }, order) {
  if (order.due === undefined) return LATENESS.free;
  if (isLate(order)) return LATENESS.late;
  return clock.unit && (order.due - order.end) * clock.unit < DAY ? LATENESS.tight : LATENESS.safe;
}

/** @type {(plan: Plan, by: Colouring, pen: Pen) => (step: Step) => Paint} */
export function painter(plan, by, pen) {
  if (by === "lateness") return ({ order }) => latenessOf(plan, order).paint(pen);
  if (by === "family") return ({ row }) => familyPaint(pen, familiesOf(plan).get(row.family ?? ""));
  return ({ order }) => ({ colour: pen.palette[order.rank % pen.palette.length] ?? "" });
}

/**
 * Orders are too many for a legend: their labels tell them apart.
 * @type {(plan: Plan, by: Colouring) => Key[]}
 */
export function colourKeys(plan, by) {
  if (by === "order") return [];
  if (by === "family")
    return Array.from(familiesOf(plan), ([name, index]) => ({ name, paint: (pen) => familyPaint(pen, index) }));
  const used = new Set(plan.orders.map((order) => latenessOf(plan, order)));
  return Object.values(LATENESS).filter((key) => used.has(key));
}
