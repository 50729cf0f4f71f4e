// What there is to say of an operation and of an order.

/** @import { Order, Plan, Step } from "../../model/plan.js" */
/** @import { Child } from "../html.js" */
import { columnsOf } from "../../model/columns.js";
import { isLate } from "../../model/plan.js";
import { total } from "../../model/spans.js";
import { tags } from "../html.js";

const { dd, dl, dt } = tags;

const PROGRESS = { planned: "", pinned: "Pinned", started: "Under way", finished: "Finished" };
const MOST_IN_A_TIP = 6;
const LONGEST_VALUE = 200;

/** @type {(pairs: [string, string | number | false | undefined][]) => Child} Those without a value are left out. */
export const facts = (pairs) =>
  dl(
    { class: "facts" },
    pairs.flatMap(([name, value]) => (value ? [dt(name), dd(String(value).slice(0, LONGEST_VALUE))] : [])),
  );

/** @type {(plan: Plan, order: Order) => string} */
export function punctuality({ clock }, order) {
  if (order.rejected) return "Left out";
  if (order.due === undefined) return "";
  return isLate(order) ? `${clock.length(order.tardiness ?? 0)} late` : "On time";
}

/** @type {(plan: Plan, step: Step, withOrder: boolean) => Child} */
export function stepFacts(plan, step, withOrder) {
  const { clock } = plan;
  const { start, end, demands, family, setup, held_until: heldUntil, pauses = [] } = step.row;
  const { due } = step.order;
  const held = Object.entries(demands).map(([id, amount]) => (amount > 1 ? `${id} ×${amount}` : id));
  const columns = columnsOf(plan).filter((column) => withOrder || column.ofStep(step) !== column.ofOrder(step.order));
  return facts([
    ["On", held.join(", ") || "Outside"],
    ["State", PROGRESS[step.progress]],
    ["Start", clock.instant(start)],
    ["End", clock.instant(end)],
    ["Work", clock.length(end - start - total(pauses))],
    ["Setup", setup && clock.length(setup)],
    ["Blocks until", heldUntil && clock.instant(heldUntil)],
    ["Family", family],
    ["Order due", withOrder && due !== undefined && `${clock.limit(due)} · ${punctuality(plan, step.order)}`],
    ...columns
      .slice(0, MOST_IN_A_TIP)
      .map(({ name, ofStep }) => /** @type {[string, string]} */ ([name, ofStep(step)])),
  ]);
}
