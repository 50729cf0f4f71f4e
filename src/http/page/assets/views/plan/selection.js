// The selected order: why it ends when it does, its steps, and what can be changed about them.

/** @import { Order, Plan, Step } from "../../model/plan.js" */
/** @import { Cause, Explanation } from "../../types.js" */
/** @import { Child } from "../html.js" */
import { addChanges } from "../../actions/edits.js";
import { explain, select } from "../../actions/plan.js";
import { unpin } from "../../model/changes.js";
import { columnsOf } from "../../model/columns.js";
import { heldNames, isFact, isLate } from "../../model/plan.js";
import { number } from "../../model/words.js";
import { state, update } from "../../store.js";
import { action } from "../controls.js";
import { tags } from "../html.js";
import { facts, punctuality, stepFacts } from "./facts.js";

const { div, h2, li, ol, p, section, span, strong, ul } = tags;

const MOST_STEPS = 200;
const MOST_NAMED_ORDERS = 4;

/** @type {(order: Order) => string} */
export const question = (order) =>
  order.rejected ? "Why is it left out?" : isLate(order) ? "Why is it late?" : "Why then?";

/** @type {(plan: Plan) => Child} */
export function selectionPanel(plan) {
  const order = plan.ordersById.get(state.selection?.order ?? "");
  if (!order) return null;
  const { clock } = plan;
  const { explanation } = state;
  const isAsked = explanation?.plan === plan && explanation.order === order.id;
  const selected = plan.step(state.selection);
  const shown = order.steps.length <= MOST_STEPS ? order.steps : selected ? [selected] : [];
  const shared = columnsOf(plan).filter(({ ofStep, ofOrder }) =>
    order.steps.slice(0, MOST_STEPS).every((step) => ofStep(step) === ofOrder(order)),
  );
  return section(
    { class: "card selection", "aria-labelledby": "selection-title" },
    div(
      { class: "line" },
      h2({ id: "selection-title", class: "grows" }, order.id),
      punctuality(plan, order) &&
        span({ class: `chip ${isLate(order) || order.rejected ? "bad" : "good"}` }, punctuality(plan, order)),
      action("×", () => select(null), { class: "quiet", "aria-label": "Close the selection" }),
    ),
    facts([
      ["Due", order.due !== undefined && clock.limit(order.due)],
      ["Ends", !order.rejected && clock.instant(order.end)],
      ["Weight", (order.given?.weight ?? 1) !== 1 && String(order.given?.weight)],
      ...shared.map(({ name, ofOrder }) => /** @type {[string, string]} */ ([name, ofOrder(order)])),
    ]),
    div(
      { class: "buttons" },
      action(question(order), () => explain(plan, order.id)),
      action("Change the order", () => update({ dialog: "order" })),
    ),
    div(
      { role: "status" },
      isAsked && (explanation.answer ? answer(plan, explanation.answer) : p({ class: "muted" }, "Working it out…")),
    ),
    ol(
      { class: "steps" },
      shown.map((step) => stepEntry(plan, step, step === selected)),
    ),
  );
}

/** @type {(plan: Plan, step: Step, isSelected: boolean) => Child} */
function stepEntry(plan, step, isSelected) {
  const { order, operation, start } = step.row;
  const title = [
    strong(operation),
    span({ class: "grows" }, heldNames(step) || "Outside"),
    span({ class: "muted" }, plan.clock.instant(start)),
  ];
  return li(
    { key: operation, class: isSelected ? "current" : "" },
    action(title, () => select({ order, operation }), { class: "quiet", "aria-expanded": isSelected }),
    isSelected && [
      div(
        { class: "buttons" },
        !isFact(step) && action("Move", () => update({ dialog: "move" })),
        step.progress === "pinned" && action("Unpin", () => addChanges(unpin(step))),
        action("Report progress", () => update({ dialog: "progress" })),
      ),
      stepFacts(plan, step, false),
    ],
  );
}

/** @type {(plan: Plan, explanation: Explanation) => Child} */
function answer({ clock }, { message, causes = [] }) {
  const longest = Math.max(1, ...causes.map(({ ticks }) => ticks));
  /** @param {Cause} cause */
  const entry = (cause) =>
    li(
      span(causeName(cause)),
      strong(clock.length(cause.ticks)),
      span({ class: "meter", style: { width: `${(100 * cause.ticks) / longest}%` } }),
    );
  return div({ class: "explanation" }, p(message), ul(causes.map(entry)));
}

/** @param {Cause} cause */
function causeName({ kind, resource = "A resource", material, orders = [] }) {
  const more = orders.length > MOST_NAMED_ORDERS ? ` and ${number(orders.length - MOST_NAMED_ORDERS)} more` : "";
  const others = orders.slice(0, MOST_NAMED_ORDERS).join(", ") + more;
  /** @type {Record<string, string>} */
  const names = {
    work: "Its own work",
    busy: `${resource} is busy${others && ` with ${others}`}`,
    closed: `${resource} is closed`,
    setup: `${resource} is set up`,
    material: `It waits for ${material}`,
    lag: "A wait that it must keep",
    predecessor: `It follows ${others}`,
    fixed: "It is pinned",
    free: "Nothing holds it back",
  };
  return names[kind] ?? kind;
}
