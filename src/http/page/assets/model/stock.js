// The level of each material over time.

/** @import { Plan } from "./plan.js" */
import { isFact, perPlan } from "./plan.js";

/** @typedef {{ id: string, levels: { tick: number, level: number }[] }} Stock Each level holds until the next. */

/** Amounts have up to six decimals, and their sums must be exact. */
const MILLIONTHS = 1e6;

/** @type {(plan: Plan) => Stock[]} */
export const stocksOf = perPlan(({ request, steps, clock, notBefore }) => {
  const [materials, now] = [request.problem.materials ?? [], notBefore ?? 0];
  /** @type {Map<string, Map<number, number>>} */
  const changes = new Map(materials.map(({ id }) => [id, new Map()]));
  /** @type {(material: string, tick: number, amount: number) => void} */
  function add(material, tick, amount) {
    const [byTick, at] = [changes.get(material), Math.max(tick, now)];
    byTick?.set(at, (byTick.get(at) ?? 0) + Math.round(amount * MILLIONTHS));
  }
  for (const { id, stock = 0, supplies = [] } of materials) {
    add(id, now, stock);
    for (const { at, amount } of supplies) add(id, Math.ceil(clock.tickOf(at)), amount);
  }
  for (const step of materials.length > 0 ? steps : []) {
    const { row, given } = step;
    for (const { consumes = {}, produces = {} } of [
      given ?? {},
      given?.modes?.find(({ id }) => id === row.mode) ?? {},
    ]) {
      // What a fact took, and what it has given by now, is in the stock already.
      if (!isFact(step)) for (const [id, amount] of Object.entries(consumes)) add(id, row.start, -amount);
      if (!isFact(step) || row.end > now) for (const [id, amount] of Object.entries(produces)) add(id, row.end, amount);
    }
  }
  return Array.from(changes, ([id, byTick]) => {
    let level = 0;
    const sorted = [...byTick].sort((a, b) => a[0] - b[0]);
    return { id, levels: sorted.map(([tick, change]) => ({ tick, level: (level += change) / MILLIONTHS })) };
  });
});
