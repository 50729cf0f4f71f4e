// What lies over the bars: the selected order's path, where it was before, and the changes that are yet to be sent.

/** @import { Order, Plan, Step } from "../model/plan.js" */
/** @import { Lane } from "./layout.js" */
/** @import { Scene, Wish } from "./scene.js" */
import { stepsIn } from "../model/comparison.js";
import { workOf } from "../model/holdings.js";
import { gaps, total } from "../model/spans.js";
import { drawLabel, labellingOf } from "./labels.js";
import * as marks from "./marks.js";
import { paintDown } from "./paint-ground.js";
import { boxOf, xOf } from "./scene.js";

/** A project of more steps than this would be all lines. */
const MOST_LINKS = 500;

/** @param {Scene} scene */
export function paintSelection(scene) {
  const { plan, parent, selection, layout, pen, viewport } = scene;
  const order = plan.ordersById.get(selection?.order ?? "");
  if (!order) return;
  for (const { row } of parent ? stepsIn(parent, order).slice(0, MOST_LINKS) : []) {
    const step = plan.step(row);
    for (const lane of step ? lanesFor(scene, step, Object.keys(row.demands)) : [])
      marks.earlier(pen, boxOf(scene, { from: row.start, to: row.end }, lane));
  }
  for (const link of linksOf(plan, order).slice(0, MOST_LINKS)) {
    const [from, to] = link.map((step) => layout.barsOf(step)[0]);
    if (!from || !to) continue;
    const [x, toX] = [xOf(scene, from.holding.end), xOf(scene, to.holding.start)];
    const [y = 0, toY = 0] = [from, to].map(({ lane }) => viewport.y(lane.top + lane.height / 2));
    const bend = Math.min(x + 6, (x + toX) / 2);
    // prettier-ignore
    pen.line(pen.colours.ink, [[x, y], [bend, y], [bend, toY], [toX, toY]]);
    // prettier-ignore
    pen.polygon(pen.colours.ink, [[toX + 1, toY], [toX - 5, toY - 4], [toX - 5, toY + 4]]);
  }
  for (const { holding, lane } of order.steps.slice(0, MOST_LINKS).flatMap((step) => layout.barsOf(step))) {
    const pieces = gaps(holding.step.row.pauses ?? [], workOf(holding));
    for (const piece of pieces) pen.frame(pen.colours.ink, boxOf(scene, piece, lane));
  }
  if (order.due !== undefined) {
    const line = { x: Math.round(xOf(scene, order.due)), y: 0, width: 1, height: viewport.y(layout.height) };
    pen.frame(order.tardiness ? pen.colours.late : pen.colours.ink, line, 1, [4, 4]);
  }
}

/** @type {(plan: Plan, order: Order) => (Step | undefined)[][]} */
function linksOf(plan, { id, steps, given }) {
  if (given?.chained !== false) return steps.slice(1).map((step, index) => [steps[index], step]);
  const inside = (plan.request.problem.precedences ?? []).filter(
    ({ from, to }) => from.order === id && to.order === id,
  );
  return inside.slice(0, MOST_LINKS).map(({ from, to }) => [plan.step(from), plan.step(to)]);
}

/**
 * Where an operation would be drawn if it held these resources.
 * @type {(scene: Scene, step: Step, resources: string[]) => Lane[]}
 */
function lanesFor({ layout, view }, step, resources) {
  const own = layout.barsOf(step).map(({ lane }) => lane);
  if (view.rows === "order" || resources.length === 0) return own;
  const bands = layout.bands.filter(({ resource }) => resource && resources.includes(resource.id));
  return bands.flatMap((band) => own.find((lane) => lane.band === band) ?? band.lanes.slice(0, 1));
}

/** @type {(content: Pick<Scene, "plan" | "edits">) => Wish[]} */
export const wishesOf = ({ plan, edits }) =>
  edits.list.flatMap(({ patch, resources = [] }) => {
    const [pin] = patch.pin ?? [];
    const step = pin && plan.step(pin);
    return step ? { step, start: plan.clock.tickOf(pin.start), resources } : [];
  });

/**
 * As long as its work is today, since only the replan can tell when it ends.
 * @type {(scene: Scene, wish: Wish) => import("./pen.js").Box[]}
 */
export function wishBoxes(scene, { step, start, resources }) {
  const { axis } = scene.layout;
  const work = total(gaps(step.row.pauses ?? [], { from: step.row.start, to: step.row.end }));
  const span = { from: start, to: axis.tick(axis.position(start) + work) };
  return lanesFor(scene, step, resources).map((lane) => boxOf(scene, span, lane));
}

/** @param {Scene} scene */
export function paintEdits(scene) {
  const { plan, pen, layout, edits, dragged, view } = scene;
  for (const { resource, from, to } of edits.list.flatMap(({ patch }) => patch.breaks ?? [])) {
    const band = layout.bands.find((band) => band.resource?.id === resource);
    if (band) paintDown(scene, band, [{ from: plan.clock.tickOf(from), to: plan.clock.tickOf(to) }]);
  }
  for (const wish of [...wishesOf(scene).filter(({ step }) => step !== dragged?.step), ...(dragged ? [dragged] : [])]) {
    for (const box of wishBoxes(scene, wish)) {
      marks.wish(pen, box);
      const room = { ...box, x: box.x + marks.SIGN_SIZE, width: box.width - marks.SIGN_SIZE };
      drawLabel(pen, pen.colours.ink, labellingOf(plan, view).of(wish.step), room);
    }
  }
}
