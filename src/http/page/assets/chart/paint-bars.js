// The bars. A frame's cost follows the pixels on the screen, not the size of the plan.

/** @import { Holding } from "../model/holdings.js" */
/** @import { Box } from "./pen.js" */
/** @import { Step } from "../model/plan.js" */
/** @import { Band, Bar, Lane } from "./layout.js" */
/** @import { Paint } from "./marks.js" */
/** @import { Scene } from "./scene.js" */
import { isFact, isLate } from "../model/plan.js";
import { firstWhere, gaps, within } from "../model/spans.js";
import { painter } from "./colours.js";
import { LINE_HEIGHT, drawLabel, labellingOf } from "./labels.js";
import * as marks from "./marks.js";
import { boxOf, visibleRows, workBox } from "./scene.js";

/** Bars of fewer pixels, with another such beside them, are drawn as one run. */
const CROWD_WIDTH = 3;
/** Bars of fewer pixels are a plain box. */
const DETAIL_WIDTH = 7;
/** The opacity of what is neither selected nor found. */
const [FADED, FADED_LABEL] = [0.4, 0.75];

/** @param {Scene} scene */
export function paintBars(scene) {
  const { plan, view, pen, layout, selection, found } = scene;
  const [paintOf, { of: labelOf }] = [painter(plan, view.colour, pen), labellingOf(plan, view)];
  /** @param {Step} step */
  const standsOut = (step) => Boolean(found?.has(step)) || step.order.id === selection?.order;
  const fades = Boolean(found || selection);
  for (const lane of visibleRows(scene, layout.lanes)) {
    pen.context.globalAlpha = fades ? FADED : 1;
    const single = paintCrowds(scene, lane, fades ? standsOut : () => false);
    for (const bar of single) {
      const { step } = bar.holding;
      pen.context.globalAlpha = !fades || standsOut(step) ? 1 : FADED;
      paintBar(scene, bar, paintOf(step), labelOf);
    }
  }
  pen.context.globalAlpha = 1;
  for (const band of visibleRows(scene, layout.bands)) if (band.resource?.batch) paintLoads(scene, band);
}

/** @type {(scene: Scene, lane: Lane) => [number, number]} */
function visibleRange({ viewport: { visible } }, { bars }) {
  return [firstWhere(bars, ({ to }) => to >= visible.from), firstWhere(bars, ({ from }) => from > visible.to)];
}

/**
 * Draws the runs of bars that are too thin to tell apart, and returns the other bars in sight.
 * @type {(scene: Scene, lane: Lane, standsOut: (step: Step) => boolean) => Bar[]}
 */
function paintCrowds(scene, lane, standsOut) {
  const { pen, viewport } = scene;
  const [thin, pixel] = [CROWD_WIDTH / viewport.scale, 1 / viewport.scale];
  const { y, height } = boxOf(scene, { from: 0, to: 0 }, lane);
  /** @type {Bar[]} */
  const single = [];
  /** @type {Bar | undefined} */
  let opener;
  let [count, runEnd, lateEnd, lastSingle] = [0, 0, -Infinity, -Infinity];
  /** @type {number[]} */
  let late = [];
  function close() {
    if (opener && count === 1) single.push(opener);
    else if (opener) {
      const x = Math.floor(viewport.x(opener.from));
      pen.fill(pen.colours.crowd, { x, y, width: Math.ceil(viewport.x(runEnd)) - x, height });
      for (const at of late)
        pen.fill(pen.colours.stripe, {
          x: Math.floor(viewport.x(at)),
          y,
          width: CROWD_WIDTH,
          height: marks.LATE_STRIPE,
        });
    }
    [opener, count, late] = [undefined, 0, []];
  }
  const [first, after] = visibleRange(scene, lane);
  for (let index = first; index < after; index++) {
    const bar = /** @type {Bar} */ (lane.bars[index]);
    if (bar.to - bar.from >= thin || (bar.from >= lastSingle + thin && standsOut(bar.holding.step))) {
      single.push(bar);
      lastSingle = bar.from;
      continue;
    }
    if (opener && bar.from > runEnd + pixel) close();
    opener ??= bar;
    count++;
    runEnd = bar.to;
    if (bar.from >= lateEnd && isLate(bar.holding.step.order)) {
      late.push(bar.from);
      lateEnd = bar.from + thin;
    }
  }
  close();
  return single;
}

/** @type {(scene: Scene, bar: Bar, paint: Paint, labelOf: (step: Step) => string) => void} */
function paintBar(scene, bar, paint, labelOf) {
  const { pen, viewport, layout } = scene;
  const { holding, lane } = bar;
  const { step, setup, start, end, release, machine } = holding;
  const [whole, late] = [workBox(scene, bar), isLate(step.order)];
  if ((bar.to - bar.from) * viewport.scale < DETAIL_WIDTH)
    return marks.work(pen, { ...whole, width: Math.max(2, whole.width - 1) }, paint, step.progress, late);

  const setups = setup ? gaps(lane.band.breaks, { ...setup, from: layout.axis.tick(bar.from) }) : [];
  for (const piece of setups) marks.setup(pen, boxOf(scene, piece, lane));
  if (machine) return;
  if (setup && setup.to < start) marks.ready(pen, boxOf(scene, { from: setup.to, to: start }, lane));
  if (release > end) marks.blocked(pen, boxOf(scene, { from: end, to: release }, lane));

  const pauses = pausesOf(bar);
  const colour = step.progress === "finished" ? pen.colours.finished : paint.colour;
  for (const pause of pauses) marks.pause(pen, boxOf(scene, pause, lane), colour);
  const pieces = pauses.length > 0 ? gaps(pauses, { from: start, to: end }) : null;
  for (const box of pieces?.map((piece) => boxOf(scene, piece, lane)) ?? [whole]) {
    const drawn = { ...box, width: Math.max(2, box.width - 1) };
    marks.work(pen, drawn, paint, step.progress, late);
    if (drawn.width >= DETAIL_WIDTH) paintLabel(scene, holding, labelOf(step), drawn);
  }
}

/**
 * A report has no pauses, but it is taken to have had the breaks that lie wholly inside it.
 * @param {Bar} bar
 */
function pausesOf({ holding: { step, start, end }, lane }) {
  if (step.row.pauses || !isFact(step)) return step.row.pauses ?? [];
  return within(lane.band.breaks, { from: start, to: end }).filter(({ from, to }) => start < from && to < end);
}

/**
 * In the part of the box that is in sight, clear of the sign in its corner and of a late order's stripe.
 * @type {(scene: Scene, holding: Holding, label: string, box: Box) => void}
 */
function paintLabel({ pen, viewport }, { step, amount }, label, box) {
  const { context, colours } = pen;
  const isSigned = step.progress !== "planned";
  const isBelowSign =
    isSigned && box.height >= marks.SIGN_SIZE + LINE_HEIGHT && box.width < pen.measure(label) + 2 * marks.SIGN_SIZE;
  const above = isBelowSign ? marks.SIGN_SIZE : isLate(step.order) ? marks.LATE_STRIPE : 0;
  const x = Math.max(box.x + (isSigned && !isBelowSign ? marks.SIGN_SIZE : 0), viewport.gutter);
  const room = {
    x,
    y: box.y + above,
    width: Math.min(box.x + box.width, viewport.width) - x,
    height: box.height - above,
  };
  const counted = label && amount > 1 ? `${label} ×${amount}` : label;
  const alpha = context.globalAlpha;
  context.globalAlpha = Math.max(alpha, FADED_LABEL);
  drawLabel(
    pen,
    alpha < 1 ? colours.ink : colours["on-bar"],
    pen.measure(counted) + 4 < room.width ? counted : label,
    room,
  );
  context.globalAlpha = alpha;
}

/**
 * A frame around the operations that are in an oven together.
 * @type {(scene: Scene, band: Band) => void}
 */
function paintLoads(scene, band) {
  /** @type {Map<number, { to: number, top: number, bottom: number }>} */
  const loads = new Map();
  for (const lane of band.lanes) {
    for (const { holding, from, to } of lane.bars.slice(...visibleRange(scene, lane))) {
      if ((to - from) * scene.viewport.scale < DETAIL_WIDTH) continue;
      const top = loads.get(holding.start)?.top ?? lane.top;
      loads.set(holding.start, { to: holding.end, top, bottom: lane.top + lane.height });
    }
  }
  for (const [from, { to, top, bottom }] of loads)
    marks.load(scene.pen, boxOf(scene, { from, to }, { top, height: bottom - top }, -0.5));
}
