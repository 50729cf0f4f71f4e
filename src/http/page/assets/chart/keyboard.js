// The keys of the chart. All that the pointer does, they do too.

/** @import { Board } from "./board.js" */
/** @import { Bar } from "./layout.js" */
/** @import { Scene } from "./scene.js" */
import { select } from "../actions/plan.js";
import { placesOf } from "../model/changes.js";
import { heldNames, isFact, stepName } from "../model/plan.js";
import { firstWhere } from "../model/spans.js";
import { update } from "../store.js";
import { selectionOf } from "./layout.js";
import { grainOf, pinAt, placeOf, snapped, wishOf } from "./moving.js";
import { visibleRows } from "./scene.js";

export const ZOOM_STEP = 1.6;

/** @type {Record<string, [number, number]>} Right and down. */
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

/** @type {(board: Board, event: KeyboardEvent) => void} */
export function onKey(board, event) {
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  const { scene } = board;
  const bar = scene.layout.selectedBar(scene.plan, scene.selection);
  const hasDays = scene.plan.clock.unit > 0;
  /** @type {Record<string, (() => unknown) | undefined>} */
  const commands = {
    "+": () => board.zoomBy(ZOOM_STEP),
    "=": () => board.zoomBy(ZOOM_STEP),
    "-": () => board.zoomBy(1 / ZOOM_STEP),
    0: () => board.zoomTo("whole"),
    d: () => hasDays && board.zoomTo("day"),
    w: () => hasDays && board.zoomTo("week"),
    Home: () => go(scene, bar?.lane.bars[0]),
    End: () => go(scene, bar?.lane.bars.at(-1)),
    PageUp: () => board.pan(-board.viewport.room, 0),
    PageDown: () => board.pan(board.viewport.room, 0),
    Escape: () => select(null),
    Enter: () => bar && update({ dialog: isFact(bar.holding.step) ? "progress" : "move" }),
  };
  const [arrow, command] = [ARROWS[event.key], commands[event.key]];
  if (!arrow && !command) return;
  event.preventDefault();
  if (!arrow) command?.();
  else if (!bar) go(scene, firstInSight(scene));
  else if (event.shiftKey) nudge(scene, bar, ...arrow);
  else go(scene, neighbour(scene, bar, ...arrow));
}

/** @type {(scene: Scene, bar: Bar | undefined) => void} */
function go({ plan: { clock } }, bar) {
  if (!bar) return;
  const { step, start, end } = bar.holding;
  const late = step.order.tardiness ? ", a late order" : "";
  const where = `${heldNames(step) || "outside"}, ${clock.instant(start)} to ${clock.instant(end)}`;
  update({ selection: selectionOf(bar), announcement: `${stepName(step)}, ${where}, ${step.progress}${late}` });
}

/** @type {(scene: Scene) => Bar | undefined} */
function firstInSight(scene) {
  const { plan, layout, viewport, selection } = scene;
  const [selected] = layout.barsOf(plan.ordersById.get(selection?.order ?? "")?.steps[0]);
  const firsts = visibleRows(scene, layout.lanes).map(
    ({ bars }) => bars[firstWhere(bars, ({ to }) => to > viewport.left)],
  );
  return selected ?? firsts.find(Boolean) ?? layout.lanes.find(({ bars }) => bars.length > 0)?.bars[0];
}

/** @type {(scene: Scene, bar: Bar, right: number, down: number) => Bar | undefined} */
function neighbour({ layout }, bar, right, down) {
  if (right) return bar.lane.bars[bar.lane.bars.indexOf(bar) + right];
  let lane = layout.lanes[bar.lane.index + down];
  while (lane?.bars.length === 0) lane = layout.lanes[lane.index + down];
  return lane?.bars[firstWhere(lane.bars, ({ to }) => to > bar.from)] ?? lane?.bars.at(-1);
}

/**
 * Pins it a little earlier or later, or on its next machine.
 * @type {(scene: Scene, bar: Bar, right: number, down: number) => void}
 */
function nudge(scene, { holding: { step } }, right, down) {
  if (isFact(step)) return update({ announcement: `${stepName(step)} has begun, and cannot be moved.` });
  const [wish, places] = [wishOf(scene, step), placesOf(scene.plan, step)];
  const current = places.findIndex(({ resources }) => `${resources}` === `${placeOf(scene, wish).resources}`);
  const { resources } = places.at((current + down) % places.length) ?? wish;
  const grain = grainOf(scene);
  let tick = wish.start + right * grain;
  // Going back, a break is jumped over; going on, snapping does that.
  for (const id of right < 0 ? resources : []) {
    const closed = scene.plan.resourcesById.get(id)?.breaks.find(({ from, to }) => from <= tick && tick < to);
    if (closed) tick = closed.from - grain;
  }
  pinAt(scene, { step, resources, start: snapped(scene, tick, resources) });
}
