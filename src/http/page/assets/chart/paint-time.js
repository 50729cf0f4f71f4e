// The time scale above the chart, its grid, and the line for now.

/** @import { Span } from "../types.js" */
/** @import { Scene } from "./scene.js" */
import { DAY, HOUR, MINUTE } from "../model/clock.js";
import { nowOf } from "../model/edits.js";
import { isLate } from "../model/plan.js";
import { firstWhere, nextFree } from "../model/spans.js";
import { multiples, roundStep } from "../model/words.js";
import * as marks from "./marks.js";
import { visibleTicks, xOf } from "./scene.js";
import { HEADER_HEIGHT } from "./viewport.js";

/**
 * @typedef {Span & { labels: string[] }} Section Its labels go from long to short.
 * @typedef {{ sections: Section[], marks: { x: number, label: string }[] }} Scale
 */

/** In seconds. */
const STEPS = [1, 5, 15, ...[1, 5, 15, 30].map((n) => n * MINUTE), ...[1, 2, 4, 6, 12].map((n) => n * HOUR)];
/** The least pixels for a day's label, for a time's, and for a number's or a length's. */
const ROOM = { day: 20, time: 40, number: 90 };
const MOST_MARKS = 1000;
/** The middle of each of the header's lines. */
const LINES = { sections: 10, marks: 25, dues: 38 };

/** @type {(scene: Scene) => Scale} */
export function scaleOf(scene) {
  const { plan, layout, viewport } = scene;
  const [{ clock }, ticks] = [plan, visibleTicks(scene)];
  const seconds = (ticks.to - ticks.from) * clock.unit;
  /** @param {number[]} candidates */
  function marksAt(candidates) {
    const open = candidates.filter((tick) => nextFree(layout.axis.folds, tick) === tick);
    return open.map((tick) => ({ x: xOf(scene, tick), label: clock.time(tick) }));
  }

  if (!clock.hasDates) {
    const least = Math.max(1, ROOM.number / viewport.scale, (ticks.to - ticks.from) / MOST_MARKS);
    const inSeconds = STEPS.find((step) => step >= least * clock.unit) ?? roundStep((least * clock.unit) / DAY) * DAY;
    const step = clock.unit ? Math.max(inSeconds / clock.unit, 1) : roundStep(least);
    return { sections: [], marks: marksAt(multiples(step, ticks.from, ticks.to)) };
  }

  const days = (seconds / DAY / viewport.room) * ROOM.day;
  const sections = clock.periods(DAY * (days <= 1 ? 1 : 7 * roundStep(Math.max(1, (3 * days) / 7))), ticks);
  const least = Math.max((ROOM.time / viewport.scale) * clock.unit, clock.unit, seconds / MOST_MARKS);
  const step = STEPS.find((step) => step >= least * (step < MINUTE ? 1.5 : 1));
  return {
    sections: sections.map((section) => {
      const [weekday, day, month, year] = clock.dateParts(section.from);
      const daily = [`${weekday} ${day} ${month}`, `${weekday} ${day}`, `${day}`];
      return { ...section, labels: days <= 1 ? daily : [`${day} ${month} ${year}`, `${day} ${month}`] };
    }),
    marks: step ? marksAt(clock.periods(step, ticks).map(({ from }) => from)) : [],
  };
}

/** @type {(scene: Scene, scale: Scale) => void} */
export function paintGrid(scene, scale) {
  const { pen, viewport, layout } = scene;
  const line = { y: 0, width: 1, height: viewport.y(layout.height) };
  for (const { x } of scale.marks) pen.fill(pen.colours.grid, { ...line, x: Math.round(x) });
  for (const x of dividersOf(scene, scale)) pen.fill(pen.colours.edge, { ...line, x });
}

/**
 * Midnights that share a fold make one line.
 * @type {(scene: Scene, scale: Scale) => number[]}
 */
function dividersOf(scene, { sections }) {
  const ticks = new Set(sections.map(({ from }) => nextFree(scene.layout.axis.folds, from)));
  return Array.from(ticks, (tick) => Math.round(xOf(scene, tick))).filter((x) => x >= scene.viewport.gutter);
}

/** @type {(scene: Scene, scale: Scale) => void} */
export function paintHeader(scene, scale) {
  const { pen, viewport, layout } = scene;
  const { gutter, width } = viewport;
  pen.fill(pen.colours.card, { x: 0, y: 0, width, height: HEADER_HEIGHT });
  pen.fill(pen.colours.line, { x: 0, y: HEADER_HEIGHT - 1, width, height: 1 });
  for (const x of dividersOf(scene, scale)) pen.fill(pen.colours.edge, { x, y: 0, width: 1, height: HEADER_HEIGHT });
  for (const { from, to, labels } of scale.sections) {
    const left = Math.max(gutter, xOf(scene, nextFree(layout.axis.folds, from))) + 4;
    const label = labels.find((label) => left + pen.measure(label, true) <= Math.min(width, xOf(scene, to)));
    if (label) pen.text(pen.colours.ink, label, left, LINES.sections);
  }
  let free = gutter;
  for (const { x, label } of scale.marks) {
    const end = x + 3 + pen.measure(label);
    if (x < free || end > width || scale.sections.some(({ to }) => x + 1 < xOf(scene, to) && xOf(scene, to) < end))
      continue;
    pen.text(pen.colours.muted, label, x + 3, LINES.marks);
    free = end + 4;
  }
  paintDues(scene);
}

/** @param {Scene} scene */
function paintDues(scene) {
  const { pen, layout, selection } = scene;
  const { from, to } = visibleTicks(scene);
  const [first, after] = [from, to].map((tick) => firstWhere(layout.dues, ({ due }) => due >= tick));
  /** @type {Map<number, boolean>} Whether any is missed, for each few pixels. */
  const places = new Map();
  for (const order of layout.dues.slice(first, after).filter(({ id }) => !selection || id === selection.order)) {
    const x = 3 * Math.round(xOf(scene, order.due) / 3);
    places.set(x, places.get(x) || isLate(order));
  }
  for (const [x, isMissed] of places) marks.due(pen, x, LINES.dues, isMissed);
}

/** @param {Scene} scene */
export function paintNow(scene) {
  const { pen, plan, edits, viewport, layout } = scene;
  /** @type {(tick: number, label: string, colour: string) => void} */
  function flag(tick, label, colour) {
    const x = Math.round(xOf(scene, tick));
    if (x < viewport.gutter || x > viewport.width) return;
    pen.fill(colour, { x: x - 1, y: HEADER_HEIGHT, width: 2, height: layout.height });
    pen.fill(colour, { x: x - 1, y: HEADER_HEIGHT - 14, width: pen.measure(label) + 8, height: 14 });
    pen.text(pen.colours.card, label, x + 3, HEADER_HEIGHT - 6.5);
  }
  if (plan.frozenUntil !== null) flag(plan.frozenUntil, "Frozen until", pen.colours.muted);
  // A plan that is yet to begin has its now at its first work, so that the line is in sight.
  const now = nowOf(plan, edits);
  const hasBegun = now > 0 || plan.notBefore !== null;
  flag(Math.max(now, layout.range.from), hasBegun ? "Now" : "Start", pen.colours.accent);
}
