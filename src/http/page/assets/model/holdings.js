// What each resource is busy with: work, the setup before it, and the time for which it stays blocked afterwards.

/** @import { Row, Span } from "../types.js" */
/** @import { Resource, Step } from "./plan.js" */
import { perPlan } from "./plan.js";
import { firstWhere } from "./spans.js";

/**
 * @typedef {object} Holding
 * @property {Step} step
 * @property {number} amount
 * @property {Span | null} setup
 * @property {number} start Where a setter only does the setup, this and the next two are its end.
 * @property {number} end
 * @property {number} release
 * @property {string} [machine] The one that a setter sets up.
 */

/** @typedef {{ title: string, resource: Resource | null, holdings: Holding[] }} Station */

/** The place of work that holds no resource, such as a subcontractor's. */
const OUTSIDE = "Outside";

/** Each resource in the request's order, and last the work outside, if there is any. Holdings are sorted by start. */
export const stationsOf = perPlan((plan) => {
  /** @type {Map<string, Station & { resource: Resource }>} */
  const stations = new Map(
    plan.resources.map((resource) => [resource.id, { title: resource.id, resource, holdings: [] }]),
  );
  /** @type {Station} */
  const outside = { title: OUTSIDE, resource: null, holdings: [] };
  for (const step of plan.steps) {
    const { row } = step;
    const demands = Object.entries(row.demands);
    if (demands.length === 0) outside.holdings.push(plainHolding(step));
    for (const [id, amount] of demands) {
      const station = stations.get(id);
      const release = station?.resource.blocking ? (row.held_until ?? row.end) : row.end;
      station?.holdings.push({ ...plainHolding(step), amount, setup: setupOn(station.resource, row), release });
    }
    for (const { resource: machine, start: from, end, demands: setters = {} } of row.changeovers ?? []) {
      const changeover = { step, setup: { from, to: end }, start: end, end, release: end, machine };
      for (const [id, amount] of Object.entries(setters)) stations.get(id)?.holdings.push({ ...changeover, amount });
    }
  }
  /** @type {Station[]} */
  const all = [...stations.values(), ...(outside.holdings.length > 0 ? [outside] : [])];
  for (const { holdings } of all) holdings.sort((a, b) => workOf(a).from - workOf(b).from || a.end - b.end);
  return all;
});

/** @type {(step: Step) => Holding} */
export const plainHolding = (step) => {
  const { start, end } = step.row;
  return { step, amount: 1, setup: null, start, end, release: end };
};

/**
 * A setter's work is the setup.
 * @type {(holding: Holding) => Span}
 */
export const workOf = ({ machine, setup, start, end }) => (machine && setup ? setup : { from: start, to: end });

/**
 * @param {Resource} resource
 * @param {Row} row
 * @returns {Span | null}
 */
function setupOn(resource, row) {
  const changeover = row.changeovers?.find((other) => other.resource === resource.id);
  if (changeover && !resource.held_in_setup) return { from: changeover.start, to: changeover.end };
  if (!row.setup || !(resource.has_setups || resource.held_in_setup)) return null;
  return { from: row.setup_start ?? countedBack(row, resource.breaks), to: row.start };
}

/**
 * Schedules of release 0.1 do not say when a setup starts. It needs open time, so it reaches back across breaks.
 * @param {Row} row
 * @param {Span[]} breaks
 */
function countedBack({ start, setup = 0 }, breaks) {
  let from = start - setup;
  for (let index = firstWhere(breaks, (span) => span.from >= start) - 1; index >= 0; index--) {
    const span = /** @type {Span} */ (breaks[index]);
    if (span.to <= from) break;
    from -= Math.min(span.to, start) - span.from;
  }
  return from;
}
