// The columns that a file carried along, such as the customer and the part.

/** @import { Order, Step } from "./plan.js" */
import { perPlan } from "./plan.js";

/** @typedef {{ name: string, ofStep: (step: Step) => string, ofOrder: (order: Order) => string }} Column */

const MOST_COLUMNS = 100;
const MOST_TYPED = 6;
const QUANTITY = "Quantity";
const PART_HEADERS = /^(part|product|item|article|artikel|material|teil|sku|produi?kt|produit|pieza|изделие|деталь)/i;
const QUANTITY_HEADERS = /(^|\W)(qty|quantity|pieces|pcs|menge|stück|anzahl|quantité|cantidad|количество)/i;

/** @type {(meta: unknown) => Record<string, unknown>} */
function fieldsOf(meta) {
  if (meta === undefined || meta === null) return {};
  return typeof meta === "object" && !Array.isArray(meta) ? /** @type {never} */ (meta) : { Meta: meta };
}

/** @type {(meta: unknown, name: string) => string} */
function cell(meta, name) {
  const fields = fieldsOf(meta);
  const value = Object.hasOwn(fields, name) ? fields[name] : null;
  return typeof value === "string" ? value : value === null ? "" : JSON.stringify(value);
}

/** @type {(name: string, own: (step: Step) => string) => Column} */
function column(name, own) {
  /** @param {Order} order */
  const ofOrder = (order) => cell(order.meta, name) || [...new Set(order.steps.map(own))].filter(Boolean).join(", ");
  return { name, ofStep: (step) => own(step) || cell(step.order.meta, name), ofOrder };
}

/**
 * The texts that can be typed anew for a copy of an order. Its quantity cannot, since its times would not follow.
 * @type {(meta: unknown) => [string, string][]}
 */
export const describingFields = (meta) =>
  Object.entries(typeof meta === "object" ? fieldsOf(meta) : {})
    .flatMap(([name, value]) =>
      typeof value === "string" && !QUANTITY_HEADERS.test(name)
        ? [/** @type {[string, string]} */ ([name, value])]
        : [],
    )
    .slice(0, MOST_TYPED);

/** The part and the quantity come first, then the orders' own columns. */
export const columnsOf = perPlan((plan) => {
  /** @type {Set<string>} */
  const names = new Set();
  /** @param {unknown} meta */
  const note = (meta) => Object.keys(fieldsOf(meta)).forEach((name) => names.size < MOST_COLUMNS && names.add(name));
  for (const order of plan.orders) note(order.meta);
  for (const { row } of plan.steps) [row.meta, row.mode_meta].forEach(note);
  const columns = [...names].map((name) =>
    column(name, ({ row }) => cell(row.meta, name) || cell(row.mode_meta, name)),
  );
  if (![...names].some((name) => QUANTITY_HEADERS.test(name)) && plan.steps.some(({ row }) => "quantity" in row))
    columns.push(column(QUANTITY, ({ row }) => String(row.quantity ?? "")));
  /** @param {Column} column */
  const rank = ({ name }) => (QUANTITY_HEADERS.test(name) ? 1 : PART_HEADERS.test(name) ? 0 : 2);
  return columns.sort((a, b) => rank(a) - rank(b));
});
