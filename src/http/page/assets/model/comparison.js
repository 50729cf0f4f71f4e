// What a replan changed.

/** @import { Order, Plan, Step } from "./plan.js" */
import { heldNames } from "./plan.js";

/**
 * @typedef {{ id: string, before?: Order, after?: Order, shift: number }} OrderChange
 * @typedef {{ before: Step, after: Step, shift: number, isElsewhere: boolean }} Move
 */

/** @type {(plan: Plan, order: Order | undefined) => Step[]} The same order's steps in another plan. */
export const stepsIn = (plan, order) => plan.ordersById.get(order?.id ?? "")?.steps ?? [];

/**
 * Orders that end at another time, are new or are gone, the most delayed first; and operations that moved.
 * @param {Plan} parent
 * @param {Plan} plan
 */
export function compare(parent, plan) {
  /** @type {(plan: Plan, id: string) => Order | undefined} */
  const planned = ({ ordersById }, id) => (ordersById.get(id)?.rejected ? undefined : ordersById.get(id));
  /** @type {OrderChange[]} */
  const orders = [];
  /** @type {Move[]} */
  const moves = [];
  for (const id of new Set([...plan.ordersById.keys(), ...parent.ordersById.keys()])) {
    const [before, after] = [planned(parent, id), planned(plan, id)];
    const shift = before && after ? after.end - before.end : 0;
    if (shift !== 0 || !before !== !after) orders.push({ id, before, after, shift });
    const earlier = new Map(before?.steps.map((step) => [step.row.operation, step]));
    for (const step of after?.steps ?? []) {
      const old = earlier.get(step.row.operation) ?? step;
      const [shift, isElsewhere] = [step.row.start - old.row.start, heldNames(old) !== heldNames(step)];
      if (shift !== 0 || isElsewhere) moves.push({ before: old, after: step, shift, isElsewhere });
    }
  }
  return {
    orders: orders.sort((a, b) => b.shift - a.shift),
    moves: moves.sort((a, b) => a.after.row.start - b.after.row.start),
  };
}
