// What lies behind the bars and beside them: closed time, breakdowns and the rows' titles.

/** @import { Span } from "../types.js" */
/** @import { Band } from "./layout.js" */
/** @import { Pen } from "./pen.js" */
/** @import { Scene } from "./scene.js" */
import { within } from "../model/spans.js";
import { drawLabel } from "./labels.js";
import * as marks from "./marks.js";
import { boxOf, visibleRows, visibleTicks, xOf } from "./scene.js";
import { HEADER_HEIGHT } from "./viewport.js";

/** In pixels. */
const GUTTER = { least: 70, most: 230, padding: 10 };
/** The gutter is made for the titles of this many rows. */
const MEASURED_BANDS = 300;

/** @type {(pen: Pen, bands: Band[], width: number) => number} */
export function gutterFor(pen, bands, width) {
  const widths = bands.slice(0, MEASURED_BANDS).map((band) => pen.measure(band.title, true) + noteWidth(pen, band));
  return Math.ceil(Math.min(GUTTER.most, width / 3, Math.max(GUTTER.least, ...widths) + 2 * GUTTER.padding));
}

/** @type {(pen: Pen, band: Band) => number} */
const noteWidth = (pen, { note }) => (note ? pen.measure(note) + GUTTER.padding / 2 : 0);

/** @param {Band} band */
const extentOf = ({ top, bottom }) => ({ top, height: bottom - top });

/** @param {Scene} scene */
export function paintClosed(scene) {
  const { pen, layout, viewport } = scene;
  const ticks = visibleTicks(scene);
  for (const band of visibleRows(scene, layout.bands)) {
    const closed = within(band.breaks, ticks);
    if (closed.length < viewport.width / 3)
      for (const span of closed) pen.fill(pen.colours.closed, boxOf(scene, span, extentOf(band), 0));
  }
  const folds = within(layout.axis.folds, ticks);
  const all = { top: viewport.top, height: Math.min(viewport.height, layout.height) };
  if (folds.length < viewport.width / 3)
    for (const fold of folds) pen.fill(pen.colours.fold, boxOf(scene, fold, all, 0));
}

/** @param {Scene} scene */
export function paintBands(scene) {
  const { pen, layout, viewport } = scene;
  for (const band of visibleRows(scene, layout.bands)) {
    pen.fill(pen.colours.line, { x: 0, y: viewport.y(band.bottom) - 1, width: viewport.width, height: 1 });
    paintDown(scene, band, band.resource?.down ?? []);
  }
}

/** @type {(scene: Scene, band: Band, spans: Span[]) => void} */
export function paintDown(scene, band, spans) {
  const { pen } = scene;
  for (const span of within(spans, visibleTicks(scene))) {
    const box = boxOf(scene, span, extentOf(band), 2);
    marks.down(pen, box);
    const plate = { x: box.x + box.width / 2 - 19, y: box.y + box.height / 2 - 7, width: 38, height: 14 };
    if (box.width < plate.width + 4) continue;
    pen.fill(pen.colours.card, plate);
    drawLabel(pen, pen.colours.late, "Down", plate);
  }
}

/** @param {Scene} scene */
export function paintTitles(scene) {
  const { pen, layout, viewport } = scene;
  const { gutter, height } = viewport;
  pen.fill(pen.colours.card, { x: 0, y: 0, width: gutter, height });
  for (const band of visibleRows(scene, layout.bands)) {
    const [top, bottom, lane] = [viewport.y(band.top), viewport.y(band.bottom), band.lanes[0]?.height ?? 0];
    // The title of a tall band stays in sight.
    const y = Math.min(Math.max(top, HEADER_HEIGHT) + lane / 2 + 2, bottom - lane / 2 - 2);
    const room = gutter - 2 * GUTTER.padding - noteWidth(pen, band);
    pen.text(pen.colours.ink, shortened(pen, band.title, room), GUTTER.padding, y);
    const colour = band.order?.tardiness ? pen.colours.late : pen.colours.muted;
    pen.text(colour, band.note, gutter - GUTTER.padding / 2 - pen.measure(band.note), y);
    pen.fill(pen.colours.line, { x: 0, y: bottom - 1, width: gutter, height: 1 });

    const due = band.order?.due === undefined ? 0 : xOf(scene, band.order.due);
    if (due > gutter + 5) marks.due(pen, due, top + lane / 2 + 2, Boolean(band.order?.tardiness));
  }
  pen.fill(pen.colours.line, { x: gutter - 1, y: 0, width: 1, height });
}

/** @type {(pen: Pen, title: string, room: number) => string} */
function shortened(pen, title, room) {
  if (pen.measure(title, true) <= room + 1) return title;
  const letters = [...title.slice(0, 60)];
  while (letters.length > 0 && pen.measure(`${letters.join("")}…`, true) > room) letters.pop();
  return `${letters.join("")}…`;
}
