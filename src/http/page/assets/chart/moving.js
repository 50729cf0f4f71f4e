// Where a bar may be moved to, by pointer or by key.

/** @import { Place } from "../model/changes.js" */
/** @import { Step } from "../model/plan.js" */
/** @import { Scene, Wish } from "./scene.js" */
import { addChanges } from "../actions/edits.js";
import { pin, placesOf } from "../model/changes.js";
import { HOUR, MINUTE } from "../model/clock.js";
import { nowOf } from "../model/edits.js";
import { nextFree } from "../model/spans.js";
import { roundStep } from "../model/words.js";
import { wishesOf } from "./paint-focus.js";

/** In seconds. */
const GRAINS = [1, MINUTE, 5 * MINUTE, 15 * MINUTE, 30 * MINUTE, HOUR];
/** A move is by the finest grain that takes at least this many pixels. */
const GRAIN_PIXELS = 4;

/** @type {(scene: Scene) => number} In ticks. */
export function grainOf({ plan: { clock }, viewport }) {
  const least = Math.max(1, GRAIN_PIXELS / viewport.scale);
  const seconds = GRAINS.find((grain) => grain >= least * clock.unit) ?? HOUR;
  return clock.unit ? Math.max(1, seconds / clock.unit) : roundStep(least);
}

/**
 * Where the planner has put it, or else where the plan has it.
 * @type {(scene: Scene, step: Step) => Wish}
 */
export const wishOf = (scene, step) =>
  wishesOf(scene).find((wish) => wish.step === step) ?? {
    step,
    start: step.row.start,
    resources: Object.keys(step.row.demands),
  };

/**
 * The next round time at which work can start there: not in the past, and not while it is closed.
 * @type {(scene: Scene, tick: number, resources: string[]) => number}
 */
export function snapped(scene, tick, resources) {
  const { plan, edits } = scene;
  const grain = grainOf(scene);
  const [{ from: hour = 0 } = {}] = plan.clock.hasDates ? plan.clock.periods(HOUR, { from: tick, to: tick + 1 }) : [];
  let start = Math.max(nowOf(plan, edits), Math.round(hour + Math.round((tick - hour) / grain) * grain));
  for (let before; before !== start;) {
    before = start;
    for (const id of resources) start = nextFree(plan.resourcesById.get(id)?.breaks ?? [], start);
  }
  return start;
}

/** @type {(scene: Scene, wish: Wish) => Place} */
export function placeOf({ plan }, { step, resources }) {
  const places = placesOf(plan, step);
  return places.find((place) => place.resources.join("\n") === resources.join("\n")) ?? places[0];
}

/** @type {(scene: Scene, wish: Wish) => void} */
export const pinAt = (scene, wish) => addChanges(pin(scene.plan.clock, wish.step, wish.start, placeOf(scene, wish)));
