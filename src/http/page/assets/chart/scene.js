// All that one frame of the chart is drawn from.

/** @import { Edits } from "../model/edits.js" */
/** @import { Plan, Step } from "../model/plan.js" */
/** @import { Selection, View } from "../store.js" */
/** @import { Span } from "../types.js" */
/** @import { Bar, Layout } from "./layout.js" */
/** @import { Box, Pen } from "./pen.js" */
/** @import { Viewport } from "./viewport.js" */
import { firstWhere } from "../model/spans.js";
import { HEADER_HEIGHT } from "./viewport.js";

/**
 * What the store gives the chart.
 * @typedef {object} Content
 * @property {Plan} plan
 * @property {Plan | undefined} parent
 * @property {View} view
 * @property {Selection | null} selection
 * @property {Set<Step> | undefined} found
 * @property {Edits} edits
 */

/** @typedef {{ step: Step, start: number, resources: string[] }} Wish Where an operation is to be pinned. */
/** @typedef {Content & { pen: Pen, layout: Layout, viewport: Viewport, dragged: Wish | null }} Scene */

/** Pixels above and below a bar in its lane. */
const BAR_MARGIN = 1.5;
/** How far a box reaches beyond the screen at most, since dashing a line of a million pixels is slow. */
const OVERHANG = 20;

/** @type {(scene: Scene, tick: number) => number} */
export const xOf = ({ layout, viewport }, tick) => viewport.x(layout.axis.position(tick));

/** @type {(scene: Scene) => Span} */
export function visibleTicks({ layout: { axis }, viewport: { visible } }) {
  return { from: axis.tick(visible.from), to: axis.tick(visible.to) };
}

/**
 * @template {{ top: number }} T
 * @param {Scene} scene
 * @param {T[]} rows Bands or lanes.
 */
export function visibleRows({ viewport }, rows) {
  const first = firstWhere(rows, ({ top }) => top > viewport.top) - 1;
  const after = firstWhere(rows, ({ top }) => viewport.y(top) >= viewport.height);
  return rows.slice(Math.max(0, first), after);
}

/** @type {(scene: Scene, ticks: Span, row: { top: number, height: number }, margin?: number) => Box} */
export function boxOf(scene, { from, to }, { top, height }, margin = BAR_MARGIN) {
  const { gutter, width } = scene.viewport;
  /** @param {number} tick */
  const x = (tick) => Math.round(Math.max(gutter - OVERHANG, Math.min(xOf(scene, tick), width + OVERHANG)));
  const y = Math.round(scene.viewport.y(top) + margin);
  return { x: x(from), y, width: Math.max(1, x(to) - x(from)), height: height - 2 * margin };
}

/** @type {(scene: Scene, bar: Bar) => Box} */
export function workBox(scene, { holding: { machine, setup, start, end }, lane }) {
  return boxOf(scene, machine && setup ? setup : { from: start, to: end }, lane);
}

/** @type {(scene: Scene, y: number) => import("./layout.js").Lane | undefined} */
export function laneAt({ layout, viewport }, y) {
  if (y < HEADER_HEIGHT || y > viewport.y(layout.height)) return undefined;
  return layout.lanes[Math.max(0, firstWhere(layout.lanes, ({ top }) => viewport.y(top) > y) - 1)];
}

/** @type {(scene: Scene, x: number, y: number) => Bar | undefined} */
export function barAt(scene, x, y) {
  const { viewport } = scene;
  const bars = x > viewport.gutter ? (laneAt(scene, y)?.bars ?? []) : [];
  const index = firstWhere(bars, ({ to }) => viewport.x(to) >= x);
  // A thin bar can be hit from two pixels away.
  return [bars[index], bars[index - 1]].find(
    (bar) => bar && viewport.x(bar.from) - 2 <= x && x <= viewport.x(bar.to) + 2,
  );
}
