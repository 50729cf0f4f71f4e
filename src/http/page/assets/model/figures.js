// The figures by which a planner judges a plan.

/** @import { Plan } from "./plan.js" */
import { isLate, perPlan } from "./plan.js";
import { number } from "./words.js";

/**
 * @typedef {object} Figure Less is better in each.
 * @property {string} name
 * @property {number} value
 * @property {string} text
 * @property {(difference: number) => string} amount Writes a difference between two values.
 * @property {boolean} [isTrouble]
 */

/** @type {(plan: Plan) => Figure[]} */
export const figuresOf = perPlan(({ clock, orders, steps, span, schedule }) => {
  const [length, hours] = [clock.length.bind(clock), clock.hours.bind(clock)];
  /** @type {(name: string, value: number, amount: Figure["amount"], more?: Partial<Figure>) => Figure} */
  const figure = (name, value, amount, more) => ({ name, value, amount, text: amount(value), ...more });

  const late = orders.filter(isLate);
  const withDue = orders.filter((order) => order.due !== undefined && !order.rejected).length;
  const lateness = late.reduce((sum, order) => sum + (order.tardiness ?? 0), 0);
  const leftOut = orders.filter((order) => order.rejected).length + (schedule.skipped?.length ?? 0);
  // Schedules of release 0.1 have no terms.
  const setups = schedule.terms
    ? (schedule.terms.total_setup_time ?? 0)
    : steps.reduce((sum, { row }) => sum + (row.setup ?? 0), 0);
  const cost = schedule.terms?.total_cost ?? 0;
  const isTrouble = late.length > 0;
  return [
    withDue > 0 &&
      figure("Late orders", late.length, number, { text: `${number(late.length)} of ${number(withDue)}`, isTrouble }),
    withDue > 0 && figure("Total lateness", lateness, length, { isTrouble }),
    leftOut > 0 && figure("Left out", leftOut, number, { isTrouble: true }),
    (setups > 0 || schedule.resources?.some((resource) => resource.has_setups)) && figure("Changeovers", setups, hours),
    cost > 0 && figure("Cost", cost, number),
    figure("All done", span.to, length, { text: clock.instant(span.to) }),
    figure("Length", span.to - span.from, length),
  ].filter((shown) => typeof shown === "object");
});
