// A schedule joined with the request that it answers.

/**
 * @import { GivenOperation, GivenOrder, OrderResult, Request, ResourceResult, Row, Schedule, Span } from "../types.js"
 */
import { Clock } from "./clock.js";
import { merged } from "./spans.js";

/**
 * @typedef {OrderResult & { rank: number, steps: Step[], given?: GivenOrder }} Order
 * @typedef {"planned" | "pinned" | "started" | "finished"} Progress
 * @typedef {{ row: Row, order: Order, given?: GivenOperation, progress: Progress }} Step An operation as planned.
 * @typedef {{ capacity: number, breaks: Span[], down: Span[], calendar?: string }} Availability
 * @typedef {ResourceResult & Availability} Resource `down` holds the breaks that are its own, and not its calendar's.
 */

export class Plan {
  /**
   * @param {Schedule} schedule
   * @param {Request} request
   */
  constructor(schedule, request) {
    const { problem } = request;
    this.schedule = schedule;
    this.request = request;
    this.clock = new Clock(schedule);
    this.notBefore = problem.not_before === undefined ? null : Math.ceil(this.clock.tickOf(problem.not_before));
    this.frozenUntil = problem.freeze_until === undefined ? null : this.clock.tickOf(problem.freeze_until);

    const givenOrders = byId(problem.orders);
    /** @type {Order[]} */
    this.orders = (schedule.orders ?? []).map((order, rank) => ({
      ...order,
      rank,
      steps: [],
      given: givenOrders.get(order.id),
    }));
    this.ordersById = byId(this.orders);
    this.steps = (schedule.operations ?? []).flatMap((row) => this.#addStep(row) ?? []);

    const givenResources = byId(problem.resources ?? []);
    /** @type {Resource[]} */
    this.resources = (schedule.resources ?? []).map((resource) => {
      const { breaks = [], calendar } = givenResources.get(resource.id) ?? {};
      const down = breaks.map(({ from, to }) => ({ from: this.clock.tickOf(from), to: this.clock.tickOf(to, true) }));
      return { capacity: 1, breaks: [], ...resource, down: merged(down), calendar };
    });
    this.resourcesById = byId(this.resources);

    const first = this.steps[0]?.row.start ?? 0;
    /** From the first start, of a setup too, to the last end. */
    this.span = {
      from: this.steps.reduce((from, { row }) => Math.min(from, row.setup_start ?? row.start), first),
      to: this.steps.reduce((to, { row }) => Math.max(to, row.end), first),
    };
  }

  /** @param {Row} row */
  #addStep(row) {
    const order = this.ordersById.get(row.order);
    if (!order) return null;
    // Rows come in the request's order.
    const given = order.given?.operations[order.steps.length];
    /** @type {Step} */
    const step = { row, order, given, progress: this.#progressOf(row, given) };
    order.steps.push(step);
    return step;
  }

  /**
   * @param {Row} row
   * @param {GivenOperation} [given]
   * @returns {Progress}
   */
  #progressOf(row, given) {
    const fixed = given?.fixed;
    if (!fixed) return "planned";
    if (fixed.end === undefined) return fixed.started ? "started" : "pinned";
    return row.end > (this.notBefore ?? Infinity) ? "started" : "finished";
  }

  /** @param {{ order: string, operation?: string } | null} reference */
  step(reference) {
    return this.ordersById.get(reference?.order ?? "")?.steps.find(({ row }) => row.operation === reference?.operation);
  }
}

/**
 * @template {{ id: string }} T
 * @param {T[]} items
 */
export const byId = (items) => new Map(items.map((item) => [item.id, item]));

/**
 * Works something out once for each plan, when it is first needed.
 * @template T
 * @param {(plan: Plan) => T} derive
 * @returns {(plan: Plan) => T}
 */
export function perPlan(derive) {
  const known = new WeakMap();
  return (plan) => known.get(plan) ?? known.set(plan, derive(plan)).get(plan);
}

/** @param {Step} step */
export const stepName = ({ row }) => `${row.order} · ${row.operation}`;

/** @param {Step} step */
export const heldNames = ({ row }) => Object.keys(row.demands).join(" + ");

/** @param {Step} step */
export const isFact = ({ progress }) => progress === "started" || progress === "finished";

/** @param {Order} order */
export const isLate = (order) => !order.rejected && (order.tardiness ?? 0) > 0;
