// Adding an order, and asking when it can be promised.

/** @import { Order, Plan } from "../../model/plan.js" */
/** @import { GivenOperation, GivenOrder } from "../../types.js" */
/** @import { Fields } from "../dialog.js" */
/** @import { Child } from "../html.js" */
import { addChanges, promise } from "../../actions/edits.js";
import { newOrder } from "../../model/changes.js";
import { columnsOf, describingFields } from "../../model/columns.js";
import { state } from "../../store.js";
import { useState } from "../../vendor/hooks.js";
import { action, field } from "../controls.js";
import { modal } from "../dialog.js";
import { tags } from "../html.js";
import { choiceField, dueFields, dueOf, lengthField, lengthOf } from "./fields.js";

const { datalist, div, input, option, p, strong } = tags;

/** @typedef {{ order: GivenOrder, end?: number, message?: string }} Quote */

const MOST_SUGGESTIONS = 500;
/** These tie an order or an operation to its own dates, and are not part of a routing. */
const DATED = ["release", "due", "deadline", "reject_cost", "fixed", "planned", "earliest_start", "latest_end"];

/** @param {{ plan: Plan }} props */
export function NewOrder({ plan }) {
  const { clock } = plan;
  const [like, setLike] = useState(state.selection?.order ?? "");
  const [stepCount, setStepCount] = useState(1);
  const [quote, setQuote] = useState(/** @type {Quote | null} */ (null));
  const model = plan.ordersById.get(like);

  /** @param {Fields} fields */
  function onSend(fields) {
    const id = fields("id");
    if (plan.ordersById.has(id)) return `The plan has an order ${id} already.`;
    if (like && !model) return `The plan has no order ${like} to copy.`;
    const routing = model?.given ? copyOf(model.given, fields) : { operations: typedSteps(plan, fields, stepCount) };
    const due = dueOf(clock, fields);
    const order = { ...routing, id, ...(due !== null && { due }) };
    // An order without a due date is due when it was promised.
    if (quote) return addChanges(newOrder(clock, { ...(quote.end !== undefined && { due: quote.end }), ...order }));
    return promise(plan, order).then((answer) => setQuote(answer ? { ...answer, order } : null));
  }

  return modal(
    { title: "Add an order", verb: quote ? "Add to the changes" : "Get its date", onSend },
    div(
      { onInput: () => setQuote(null) },
      field("Order", input({ name: "id", required: true, pattern: ".*\\S.*" })),
      field(
        "With the steps of",
        input({
          list: "orders",
          placeholder: "An order of this plan, or none",
          value: like,
          onInput: (event) => setLike(event.currentTarget.value),
        }),
      ),
      datalist(
        { id: "orders" },
        plan.orders
          .slice(0, MOST_SUGGESTIONS)
          .map((order) => option({ value: order.id }, columnsOf(plan)[0]?.ofOrder(order))),
      ),
      model
        ? copyFields(model)
        : [
            Array.from({ length: stepCount }, (_, index) => stepFields(plan, index)),
            stepButtons(stepCount, (count) => (setStepCount(count), setQuote(null))),
          ],
      dueFields(clock, undefined),
    ),
    div(
      { role: "status" },
      state.busy.includes("promise") ? p({ class: "muted" }, "Working it out…") : quote && quoted(plan, quote),
    ),
  );
}

/** @type {(plan: Plan, quote: Quote) => Child} */
function quoted({ clock }, { order, end, message }) {
  if (end === undefined) return p({ class: "quote bad" }, message);
  const isLate = order.due !== undefined && end > clock.tickOf(order.due, true);
  return p(
    { class: "quote" },
    "It can be promised for ",
    strong(clock.instant(end)),
    ", with nothing else moved.",
    isLate && " That is after its due date. A replan may do better, at the cost of other orders.",
  );
}

/** @type {(model: Order) => Child} */
const copyFields = ({ given, steps }) => [
  p(
    { class: "muted" },
    steps
      .map(({ row }) => Object.keys(row.demands).join(" + ") || "Outside")
      .slice(0, 20)
      .join(" → "),
  ),
  div(
    { class: "pair", key: given?.id },
    describingFields(given?.meta).map(([name, text]) =>
      field(name, input({ name: `meta ${name}`, defaultValue: text })),
    ),
  ),
  given?.quantity !== undefined &&
    field(
      "Quantity",
      input({
        type: "number",
        name: "quantity",
        min: 0,
        step: "any",
        defaultValue: String(given.quantity),
        required: true,
      }),
    ),
];

/** @type {(given: GivenOrder, fields: Fields) => GivenOrder} */
function copyOf(given, fields) {
  /** @type {<T extends object>(record: T) => T} */
  const undated = (record) =>
    /** @type {never} */ (Object.fromEntries(Object.entries(record).filter(([name]) => !DATED.includes(name))));
  const quantity = fields("quantity") ? { quantity: Number(fields("quantity")) } : {};
  const typed = describingFields(given.meta).map(([name]) => [name, fields(`meta ${name}`)]);
  const meta = typed.length > 0 ? { meta: { ...Object(given.meta), ...Object.fromEntries(typed) } } : {};
  return { ...undated(given), ...quantity, ...meta, operations: given.operations.map(undated) };
}

/** @type {(plan: Plan, index: number) => Child} */
function stepFields({ clock, resources }, index) {
  const places = [...resources.map(({ id }, number) => [String(number), id]), ["outside", "Outside"]];
  return div(
    { class: "pair" },
    choiceField(`Step ${index + 1} on`, `resource ${index}`, places),
    lengthField(clock, `Step ${index + 1} takes`, `length ${index}`, true),
    resources.some((resource) => resource.has_setups) && field("Setup family", input({ name: `family ${index}` })),
  );
}

/** @type {(count: number, setCount: (count: number) => unknown) => Child} */
const stepButtons = (count, setCount) =>
  div(
    { class: "buttons" },
    action("Another step", () => setCount(count + 1)),
    count > 1 && action("One fewer", () => setCount(count - 1)),
  );

/**
 * A step without a family is one of its own, so that every machine is set up for it.
 * @type {(plan: Plan, fields: Fields, count: number) => GivenOperation[]}
 */
const typedSteps = ({ clock, resources }, fields, count) =>
  Array.from({ length: count }, (_, index) => {
    const resource = resources[Number(fields(`resource ${index}`))];
    const family = fields(`family ${index}`) || (resource?.has_setups ? fields("id") : undefined);
    const duration = lengthOf(clock, fields(`length ${index}`));
    return {
      id: String(10 * (index + 1)),
      duration,
      family,
      ...(resource && { demands: { [resource.id]: 1 }, pausable: !resource.batch }),
    };
  });
