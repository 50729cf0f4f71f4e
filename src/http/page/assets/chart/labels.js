// What a bar says. A label is drawn whole or not at all.

/** @import { Plan, Step } from "../model/plan.js" */
/** @import { View } from "../store.js" */
/** @import { Box, Pen } from "./pen.js" */
import { columnsOf } from "../model/columns.js";
import { heldNames, perPlan, stepName } from "../model/plan.js";

/** @typedef {{ id: string, name: string, of: (step: Step) => string }} Labelling */

export const LINE_HEIGHT = 12;
/** Pixels that a label leaves free along its bar. */
const PADDING = 3;
const SHORTEST_PREFIX = 3;

/**
 * What all the orders' ids have before their running number, such as `WO-2027-0`.
 * @param {Plan} plan
 */
function sharedPrefix({ orders }) {
  let prefix = /^(.*\D)?0*(?=\d+$)/s.exec(orders[0]?.id ?? "")?.[0] ?? "";
  for (const { id } of orders) {
    while (prefix.endsWith("0") && !(id.startsWith(prefix) && id.length > prefix.length)) prefix = prefix.slice(0, -1);
    if (!id.startsWith(prefix) || id === prefix) return "";
  }
  return prefix.length >= SHORTEST_PREFIX && orders.length > 1 ? prefix : "";
}

/** @type {(plan: Plan) => [Labelling, ...Labelling[]]} */
export const labellingsOf = perPlan((plan) => {
  const prefix = sharedPrefix(plan);
  /** @type {[Labelling, ...Labelling[]]} */
  const labellings = [
    { id: "order", name: "Order", of: ({ row }) => row.order },
    { id: "step", name: "Order and step", of: stepName },
    { id: "resource", name: "Resource", of: (step) => heldNames(step) || step.row.operation },
    { id: "family", name: "Family", of: ({ row }) => row.family ?? "" },
    ...columnsOf(plan).map(({ name, ofStep }) => ({ id: `column ${name}`, name, of: ofStep })),
  ];
  if (prefix)
    labellings.unshift({ id: "number", name: "Order number", of: ({ row }) => row.order.slice(prefix.length) });
  return labellings;
});

/**
 * Until the planner chooses, a label says what the row does not, and what the colour stands for.
 * @type {(plan: Plan, view: View) => Labelling}
 */
export function labellingOf(plan, { label, rows, colour }) {
  const labellings = labellingsOf(plan);
  const usual = colour === "family" ? "family" : rows === "order" ? "resource" : "";
  return labellings.find(({ id }) => id === label) ?? labellings.find(({ id }) => id === usual) ?? labellings[0];
}

/**
 * On one line; else on two, broken at the space or dash nearest its middle; else upright.
 * @type {(pen: Pen, colour: string, text: string, box: Box) => void}
 */
export function drawLabel(pen, colour, text, { x, y, width, height }) {
  if (width < LINE_HEIGHT - 1 || !text) return;
  const [centre, middle] = [x + width / 2, y + height / 2 + 0.5];
  /** @type {(line: string, y: number) => void} */
  const write = (line, y) => pen.text(colour, line, centre - pen.measure(line) / 2, y);
  if (pen.measure(text) + PADDING <= width) return write(text, middle);

  const lines = height >= 2 * LINE_HEIGHT ? halves(text) : null;
  if (lines?.every((line) => pen.measure(line) + PADDING <= width))
    return lines.forEach((line, index) => write(line, middle + (index - 0.5) * LINE_HEIGHT));

  if (pen.measure(text) > height) return;
  const upright = pen.context.getTransform();
  pen.context.transform(0, -1, 1, 0, centre + 0.5, middle);
  pen.text(colour, text, -pen.measure(text) / 2, 0);
  pen.context.setTransform(upright);
}

/** @param {string} text */
function halves(text) {
  const breaks = Array.from(text.matchAll(/[\s\-/_](?=.)/g), ({ index }) => index + 1);
  const [at] = breaks.sort((a, b) => Math.abs(a - text.length / 2) - Math.abs(b - text.length / 2));
  return at ? [text.slice(0, at).trim(), text.slice(at)] : null;
}
