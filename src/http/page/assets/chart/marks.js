// How each kind of thing looks. The chart and its legend both draw with these.

/** @import { Progress } from "../model/plan.js" */
/** @import { Box, Pen } from "./pen.js" */

/** @typedef {{ colour: string, dashes?: number[] }} Paint Dashes along a bar's foot tell what its colour tells. */

/** Pixels along the top of a late order's work. */
export const LATE_STRIPE = 3;
export const SIGN_SIZE = 10;
/** Narrower work has no room for a sign. */
const LEAST_SIGNED = 7;

/** @type {(pen: Pen, box: Box, paint: Paint, progress: Progress, isLate: boolean) => void} */
export function work(pen, box, { colour, dashes }, progress, isLate) {
  const { x, y, width, height } = box;
  const { colours, context } = pen;
  pen.fill(progress === "finished" ? colours.finished : colour, box);
  if (isLate) pen.fill(colours.stripe, { x, y, width, height: LATE_STRIPE });
  if (width < LEAST_SIGNED) return;
  if (dashes && progress !== "finished") {
    context.setLineDash(dashes);
    // prettier-ignore
    pen.line(colours["on-bar"], [[x, y + height - 2], [x + width, y + height - 2]], 2);
    context.setLineDash([]);
  }
  if (progress === "pinned") pen.frame(colours.ink, box, 1.5);
  if (progress !== "planned") sign(pen, progress, x + 1, y + 1);
}

/** @type {(pen: Pen, progress: Progress, x: number, y: number) => void} */
export function sign(pen, progress, x, y) {
  const { ink, card } = pen.colours;
  /** @type {(...coordinates: number[]) => [number, number][]} */
  const points = (...coordinates) =>
    coordinates.flatMap((along, index) => (index % 2 ? [] : [[x + along, y + (coordinates[index + 1] ?? 0)]]));
  if (progress === "finished") return pen.line(pen.colours["on-bar"], points(1, 5, 3.5, 8, 8, 2));
  pen.fill(ink, { x: x - 1, y: y - 1, width: SIGN_SIZE, height: SIGN_SIZE + 1 });
  if (progress === "started") return pen.polygon(card, points(1.5, 1, 7.5, 4.5, 1.5, 8));
  pen.polygon(card, points(2, 0.5, 6, 0.5, 5.5, 3.5, 7.5, 5.5, 4.6, 5.5, 4, 9.5, 3.4, 5.5, 0.5, 5.5, 2.5, 3.5));
}

/** @type {(pen: Pen, box: Box) => void} */
export function setup(pen, box) {
  pen.fill(pen.setup, inset(box, 0.12));
  if (box.width > 4) pen.frame(pen.colours.edge, inset(box, 0.12));
}

/** @type {(pen: Pen, box: Box) => void} */
export function blocked(pen, box) {
  pen.fill(pen.blocked, inset(box, 0.25));
  pen.frame(pen.colours.warn, inset(box, 0.25));
}

/** @type {(pen: Pen, box: Box, colour: string) => void} */
export const pause = (pen, box, colour) => pen.fill(colour, { ...box, y: box.y + box.height / 2 - 1, height: 2 });

/**
 * From a setup that was done early to its work.
 * @type {(pen: Pen, box: Box) => void}
 */
export const ready = (pen, box) => pen.fill(pen.setup, { ...box, y: box.y + box.height / 2 - 1, height: 2 });

/** @type {(pen: Pen, box: Box) => void} */
export const load = (pen, box) => pen.frame(pen.colours.ink, box, 2.5);

/** @type {(pen: Pen, box: Box) => void} */
export function down(pen, box) {
  pen.fill(pen.down, box);
  pen.frame(pen.colours.late, box);
}

/**
 * Where the parent plan had an operation.
 * @type {(pen: Pen, box: Box) => void}
 */
export const earlier = (pen, box) => pen.frame(pen.colours.ink, box, 1, [2, 2]);

/**
 * A pin that is yet to be sent.
 * @type {(pen: Pen, box: Box) => void}
 */
export function wish(pen, box) {
  pen.fill(pen.colours.card, box);
  pen.frame(pen.colours.accent, box, 2, [5, 3]);
  sign(pen, "pinned", box.x + 1, box.y + 1);
}

/** @type {(pen: Pen, x: number, y: number, isMissed: boolean) => void} */
export function due(pen, x, y, isMissed) {
  /** @type {(radius: number) => [number, number][]} */
  // prettier-ignore
  const diamond = (radius) => [[x - radius, y], [x, y - radius], [x + radius, y], [x, y + radius]];
  pen.polygon(isMissed ? pen.colours.late : pen.colours.ink, diamond(5.5));
  if (!isMissed) pen.polygon(pen.colours.card, diamond(3.6));
}

/** @type {(box: Box, share: number) => Box} */
function inset(box, share) {
  const margin = Math.round(box.height * share);
  return { ...box, y: box.y + margin, height: box.height - 2 * margin };
}
