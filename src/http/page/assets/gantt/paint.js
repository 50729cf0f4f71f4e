// Draws what is in view. The work follows the pixels on screen, not the size of the schedule.

/** @import { Order, Span } from "../types.js" */
/** @import { Clock } from "../clock.js" */
/** @import { Bar, Lane, Layout, Row } from "./rows.js" */
/** @import { Viewport } from "./viewport.js" */
/** @typedef {{ layout: Layout, view: Viewport, clock: Clock, active: Bar | null, emphasis: Order | null }} Scene */
import { firstWhere } from "./rows.js";

export const AXIS_HEIGHT = 48;
const FADED = 0.22;
/** How far a label may be narrowed to fit its bar: in few steps, so that the browser can reuse its glyphs. */
const SQUEEZES = [1, 0.84, 0.68];

/** @param {CanvasRenderingContext2D} pen */
function readTheme(pen) {
  const style = getComputedStyle(pen.canvas);
  /** @param {string} name */
  const colour = (name) => style.getPropertyValue(`--${name}`).trim();
  const tile = new OffscreenCanvas(4, 4).getContext("2d");
  if (tile) {
    tile.fillStyle = colour("muted");
    for (let step = 0; step < 4; step++) tile.fillRect(step, 3 - step, 1, 1);
  }
  return {
    ...{ card: colour("card"), ink: colour("ink"), muted: colour("muted"), line: colour("line"), grid: colour("grid") },
    ...{ late: colour("late"), closed: colour("closed"), onBar: colour("on-bar"), bars: colour("bars").split(/\s+/) },
    hatching: (tile && pen.createPattern(tile.canvas, "repeat")) ?? colour("muted"),
    family: style.fontFamily,
  };
}

export class Painter {
  /** @type {Map<string, number>} */
  #widths = new Map();
  #pen;
  #theme;

  /** @param {HTMLCanvasElement} canvas */
  constructor(canvas) {
    this.#pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d", { alpha: false }));
    this.#theme = readTheme(this.#pen);
  }

  rereadTheme() {
    this.#theme = readTheme(this.#pen);
  }

  /**
   * The width that the titles would like.
   * @param {Row[]} rows
   */
  titleWidth(rows) {
    this.#font(13, 600);
    const longest = rows
      .map(({ title, note }) => `${title}  ${note}`)
      .reduce((a, b) => (b.length > a.length ? b : a), "");
    return Math.ceil(this.#pen.measureText(longest).width) + 30;
  }

  /** @param {Scene} scene */
  paint(scene) {
    const { layout, view, clock } = scene;
    const pen = this.#pen;
    const marks = clock.marks(view.from, view.to, view.pixels);
    const rows = layout.rows.slice(
      firstWhere(layout.rows, (row) => row.bottom > view.scroll),
      firstWhere(layout.rows, (row) => row.top > view.scroll + view.height),
    );
    pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    pen.textBaseline = "middle";
    this.#box(this.#theme.card, 0, 0, view.width, view.height);

    pen.save();
    pen.translate(0, AXIS_HEIGHT - view.scroll);
    for (const row of rows) this.#spans(this.#theme.closed, row.breaks, view, row.top, row.bottom - row.top);
    for (const { tick } of marks.minor)
      this.#box(this.#theme.grid, Math.round(view.x(tick)), view.scroll, 1, view.height);
    for (const { tick } of marks.major)
      this.#box(this.#theme.line, Math.round(view.x(tick)), view.scroll, 1, view.height);
    for (const row of rows) this.#row(row, scene);
    this.#activeBar(scene);
    for (const row of rows) this.#title(row, scene);
    pen.restore();

    this.#axis(marks, scene);
  }

  /**
   * @param {Row} row
   * @param {Scene} scene
   */
  #row(row, scene) {
    const { view, layout } = scene;
    const { due, end, tardiness } = row.order ?? {};
    this.#font(11.5, 500);
    for (const lane of row.lanes) {
      if (lane.top + layout.laneHeight > view.scroll && lane.top < view.scroll + view.height)
        this.#lane(lane, row, scene);
    }
    if (due === undefined || end === undefined) return;
    if (tardiness) this.#spans(this.#theme.late, [{ from: due, to: end }], view, row.bottom - 4, 2);
    // A missed date lies among the bars, so it keeps clear of their labels.
    this.#diamond(view.x(due), tardiness ? row.bottom - 7 : (row.top + row.bottom) / 2, 6, Boolean(tardiness));
  }

  /**
   * @param {Lane} lane
   * @param {Row} row
   * @param {Scene} scene
   */
  #lane({ bars, top }, row, { view, layout, emphasis }) {
    let painted = -Infinity;
    for (let index = firstWhere(bars, (bar) => bar.operation.end >= view.from); index < bars.length; index++) {
      const bar = /** @type {Bar} */ (bars[index]);
      if (bar.from > view.to) break;
      const stressed = bar.matches && (!emphasis || emphasis === bar.order);
      // Bars within one pixel are drawn once, but one that was asked for is never hidden by a faded one.
      const right = view.x(bar.operation.end) + (stressed ? 1 : 0);
      if (right < painted + 1 && bar.operation.end > bar.operation.start) continue;
      painted = right;
      this.#pen.globalAlpha = stressed ? 1 : FADED;
      this.#bar(bar, row, view, top + 1, layout.laneHeight - 2);
    }
    this.#pen.globalAlpha = 1;
  }

  /**
   * @param {Bar} bar
   * @param {Row} row
   * @param {Viewport} view
   * @param {number} top
   * @param {number} height
   */
  #bar(bar, row, view, top, height) {
    const [pen, theme] = [this.#pen, this.#theme];
    const { start, end, pauses = [] } = bar.operation;
    const colour = theme.bars[bar.colour % theme.bars.length] ?? theme.muted;
    // In an order's own row, only the work that ends after the due date is marked.
    const late = Boolean(bar.order.tardiness) && (!row.order || end > (bar.order.due ?? 0));
    if (bar.from < start) this.#spans(theme.hatching, without(bar.from, start, row.breaks), view, top + 3, height - 6);
    this.#spans(colour, pauses, view, top + height / 2 - 1.5, 3);
    let widest = { left: 0, width: 0 };
    for (const piece of pauses.length > 0 ? without(start, end, pauses) : [{ from: start, to: end }]) {
      const left = Math.round(Math.max(view.x(piece.from), view.left - 4));
      const full = Math.round(Math.min(view.x(piece.to), view.width + 4)) - left;
      if (full < 0) continue;
      const width = full > 4 ? full - 1 : Math.max(full, start === end ? 2 : 1);
      if (width > widest.width) widest = { left, width };
      if (width < 8) {
        this.#box(colour, left, top, width, height);
        if (late) this.#box(theme.late, left, top + height - 4, width, 4);
        continue;
      }
      if (late) this.#rounded(theme.late, left, top, width, height);
      const inset = late ? 2 : 0;
      this.#rounded(colour, left + inset, top + inset, width - 2 * inset, height - 2 * inset);
    }
    if (widest.width < 16) return;
    const mark = late ? "! " : "";
    const room = widest.width - (late ? 8 : 4);
    const roomy = [`${mark}${bar.label} · ${bar.operation.operation}`, mark + bar.label];
    const label =
      roomy.find((text) => this.#width(text) <= room - 4) ??
      this.#abridged(bar.label, room / Math.min(...SQUEEZES), !row.order);
    pen.fillStyle = theme.onBar;
    const length = this.#width(label) * (SQUEEZES.find((share) => this.#width(label) * share <= room) ?? 0);
    if (length > 0)
      pen.fillText(label, Math.round(widest.left + (widest.width - length) / 2), top + height / 2 + 0.5, length);
  }

  /**
   * Orders tend to differ at the end of their ids, and resources at the beginning.
   * @param {string} text
   * @param {number} room
   * @param {boolean} keepEnd
   */
  #abridged(text, room, keepEnd) {
    if (this.#width(text) <= room) return text;
    const letters = [...text];
    for (let count = Math.min(letters.length, Math.floor(room / 5)); count >= 2; count--) {
      const cut = keepEnd ? `…${letters.slice(-count).join("")}` : `${letters.slice(0, count).join("")}…`;
      if (this.#width(cut) <= room) return cut;
    }
    return "";
  }

  /** @param {Scene} scene */
  #activeBar({ active, layout, view }) {
    if (!active) return;
    const pen = this.#pen;
    const left = Math.max(view.x(active.operation.start), -4);
    const right = Math.min(view.x(active.operation.end), view.width + 4);
    pen.strokeStyle = this.#theme.ink;
    pen.lineWidth = 2;
    if (right >= left)
      pen.strokeRect(left - 1, layout.lanes[active.lane]?.top ?? 0, right - left + 1, layout.laneHeight);
    if (active.order.due === undefined) return;
    const colour = active.order.tardiness ? this.#theme.late : this.#theme.ink;
    for (let y = 0; y < view.height; y += 7)
      this.#box(colour, Math.round(view.x(active.order.due)), view.scroll + y, 1, 4);
  }

  /**
   * @param {Row} row
   * @param {Scene} scene
   */
  #title({ title, note, top, bottom, order }, { view, layout }) {
    const [pen, theme] = [this.#pen, this.#theme];
    this.#box(theme.card, 0, top, view.left, bottom - top);
    this.#box(theme.line, 0, bottom - 1, view.width, 1);
    // A tall row keeps its title in view.
    const half = layout.laneHeight / 2 + 4;
    const y = Math.min(Math.max(top, view.scroll) + half, bottom - half);
    this.#font(11.5, 500);
    const noteWidth = this.#width(note) < view.left * 0.55 ? this.#width(note) : 0;
    pen.fillStyle = order ? theme.late : theme.muted;
    if (noteWidth) pen.fillText(note, view.left - 8 - noteWidth, y);
    this.#font(13, 600);
    pen.fillStyle = theme.ink;
    const room = view.left - 18 - noteWidth;
    const letters = [...title.slice(0, 80)];
    const cuts = letters.map((_, count) => count);
    /** @param {number} count */
    const cut = (count) => `${letters.slice(0, count).join("")}…`;
    const shortened = () => cut(Math.max(1, firstWhere(cuts, (count) => pen.measureText(cut(count)).width > room) - 1));
    pen.fillText(pen.measureText(title).width <= room ? title : shortened(), 10, y);
  }

  /**
   * @param {ReturnType<Clock["marks"]>} marks
   * @param {Scene} scene
   */
  #axis({ major, minor }, { view, layout }) {
    const [pen, theme] = [this.#pen, this.#theme];
    this.#box(theme.card, 0, 0, view.width, AXIS_HEIGHT);
    this.#font(12, 600);
    major.forEach(({ tick, label }, index) => {
      const x = Math.round(view.x(tick));
      const next = view.x(major[index + 1]?.tick ?? Infinity);
      this.#box(theme.line, x, 0, 1, AXIS_HEIGHT);
      pen.fillStyle = theme.ink;
      // The day in view keeps its name at the left edge until the next one pushes it out.
      const left = Math.min(Math.max(x, view.left) + 5, next - pen.measureText(label).width - 5);
      pen.fillText(label, left, minor.length > 0 ? 12 : 22);
    });
    this.#font(11, 400);
    pen.fillStyle = theme.muted;
    for (const { tick, label } of minor) pen.fillText(label, Math.round(view.x(tick)) + 4, 29);
    const dues = layout.dues.slice(
      firstWhere(layout.dues, ({ due = 0 }) => due >= view.from),
      firstWhere(layout.dues, ({ due = 0 }) => due > view.to),
    );
    for (const late of [false, true]) {
      const places = dues
        .filter((order) => Boolean(order.tardiness) === late)
        .map(({ due = 0 }) => Math.round(view.x(due) / 2) * 2);
      for (const x of new Set(places)) this.#diamond(x, AXIS_HEIGHT - 7, 5, late);
    }
    this.#box(theme.card, 0, 0, view.left, AXIS_HEIGHT);
    this.#box(theme.line, 0, AXIS_HEIGHT - 1, view.width, 1);
    this.#box(theme.line, view.left - 1, 0, 1, view.height);
  }

  /**
   * @param {string | CanvasPattern} fill
   * @param {Span[]} spans In order, and apart.
   * @param {Viewport} view
   * @param {number} top
   * @param {number} height
   */
  #spans(fill, spans, view, top, height) {
    for (let index = firstWhere(spans, (span) => span.to > view.from); index < spans.length; index++) {
      const { from, to } = /** @type {Span} */ (spans[index]);
      if (from > view.to) break;
      const left = view.x(Math.max(from, view.from));
      this.#box(fill, left, top, view.x(Math.min(to, view.to)) - left, height);
    }
  }

  /** @type {(fill: string | CanvasPattern, x: number, y: number, width: number, height: number) => void} */
  #box = (fill, x, y, width, height) => {
    this.#pen.fillStyle = fill;
    this.#pen.fillRect(x, y, width, height);
  };

  /** @type {(fill: string, x: number, y: number, width: number, height: number) => void} */
  #rounded = (fill, x, y, width, height) => {
    // Curves are slow to draw, and narrow bars come in thousands.
    if (width < 18) return this.#box(fill, x, y, width, height);
    this.#pen.fillStyle = fill;
    this.#pen.beginPath();
    this.#pen.roundRect(x, y, width, height, 3);
    this.#pen.fill();
  };

  /**
   * A due date: hollow where it is met, solid where it is missed.
   * @type {(x: number, y: number, radius: number, late: boolean) => void}
   */
  #diamond = (x, y, radius, late) => {
    const pen = this.#pen;
    pen.beginPath();
    pen.moveTo(x, y - radius);
    pen.lineTo(x + radius, y);
    pen.lineTo(x, y + radius);
    pen.lineTo(x - radius, y);
    pen.closePath();
    pen.fillStyle = late ? this.#theme.late : this.#theme.card;
    pen.strokeStyle = late ? this.#theme.card : this.#theme.ink;
    pen.lineWidth = 1.25;
    pen.fill();
    pen.stroke();
  };

  /**
   * @param {number} size
   * @param {number} weight
   */
  #font(size, weight) {
    this.#pen.font = `${weight} ${size}px ${this.#theme.family}`;
  }

  /**
   * The width of text in the bars' font, which must be the current one.
   * @param {string} text
   */
  #width(text) {
    if (this.#widths.size > 50_000) this.#widths.clear();
    const width = this.#widths.get(text) ?? this.#pen.measureText(text).width;
    this.#widths.set(text, width);
    return width;
  }
}

/**
 * What is left of a span around the gaps in it.
 * @param {number} from
 * @param {number} to
 * @param {Span[]} gaps
 */
function without(from, to, gaps) {
  const inside = gaps.slice(
    firstWhere(gaps, (gap) => gap.to > from),
    firstWhere(gaps, (gap) => gap.from >= to),
  );
  const starts = [from, ...inside.map((gap) => gap.to)];
  return starts
    .map((start, index) => ({ from: start, to: inside[index]?.from ?? to }))
    .filter((span) => span.to > span.from);
}
