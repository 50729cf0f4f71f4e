// Objectives, in a planner's words.

/** @import { Objective } from "../types.js" */

export const ON_TIME = "on-time";

/** @type {Record<string, string>} */
const TERMS = {
  makespan: "Finish early",
  total_tardiness: "Least lateness in total",
  tardy_orders: "Fewest late orders",
  max_tardiness: "Least worst lateness",
  total_flow_time: "Orders out soonest",
  total_earliness: "Least earliness",
  total_lead_time: "Least work in progress",
  total_setup_time: "Least changeover time",
  total_cost: "Least cost",
  total_shift: "Least shifting of work",
  moved_operations: "Fewest moved operations",
};

/** @type {[string, string][]} Those that make sense alone, as the option `objective` takes them. */
export const GOALS = [[ON_TIME, "Deliver on time"], ...Object.entries(TERMS).slice(0, 5)];

/** @param {Objective} objective */
export function goalName(objective = { makespan: 1 }) {
  if (typeof objective === "string") return GOALS.find(([value]) => value === objective)?.[1] ?? objective;
  const weighed = Object.entries(objective).filter(([, weight]) => weight > 0);
  if (weighed.length === 2 && objective.total_tardiness === 100 && objective.makespan === 1) return goalName(ON_TIME);
  const [first = "Any valid plan", ...rest] = weighed.sort((a, b) => b[1] - a[1]).map(([term]) => TERMS[term] ?? term);
  return [first, ...rest.map((name) => name.toLowerCase())].join(", ");
}
