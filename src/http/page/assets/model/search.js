// Finds operations by an exact id, by the word "late", or by every word in any of their columns.

/** @import { Selection } from "../store.js" */
/** @import { Plan, Step } from "./plan.js" */
import { columnsOf } from "./columns.js";
import { isLate, perPlan } from "./plan.js";

/** @typedef {{ steps: Step[], set: Set<Step>, exact?: Selection }} Found The steps are sorted by start. */

const textsOf = perPlan((plan) => {
  const columns = columnsOf(plan);
  return plan.steps.map((step) => {
    const { order, operation, demands, family, mode } = step.row;
    const cells = columns.map((column) => column.ofStep(step));
    return [order, operation, ...Object.keys(demands), family, mode, ...cells].join("\n").toLowerCase();
  });
});

const lastOf = perPlan(() => ({ text: "", found: /** @type {Found | null} */ (null) }));

/**
 * @param {Plan} plan
 * @param {string} typed
 * @returns {Found | null} Null where nothing is looked for.
 */
export function find(plan, typed) {
  const [text, last] = [typed.trim(), lastOf(plan)];
  if (text !== last.text) Object.assign(last, { text, found: text ? search(plan, text) : null });
  return last.found;
}

/** @type {(plan: Plan, text: string) => Found} */
function search(plan, text) {
  const lower = text.toLowerCase();
  const order = plan.ordersById.get(text) ?? plan.orders.find(({ id }) => id.toLowerCase() === lower);
  if (order) return { ...sorted(order.steps), exact: { order: order.id } };

  const resource = plan.resourcesById.get(text) ?? plan.resources.find(({ id }) => id.toLowerCase() === lower);
  if (resource) {
    const found = sorted(plan.steps.filter(({ row }) => Object.hasOwn(row.demands, resource.id)));
    const first = found.steps[0]?.row;
    return { ...found, exact: first && { order: first.order, operation: first.operation, resource: resource.id } };
  }

  const [words, texts] = [lower.split(/\s+/), textsOf(plan)];
  /** @type {(step: Step, index: number) => boolean} */
  const matches = (step, index) =>
    words.every((word) => (word === "late" ? isLate(step.order) : texts[index]?.includes(word)));
  return sorted(plan.steps.filter(matches));
}

/** @param {Step[]} steps */
const sorted = (steps) => ({ steps: steps.toSorted((a, b) => a.row.start - b.row.start), set: new Set(steps) });
