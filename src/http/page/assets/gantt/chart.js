// The Gantt chart's state: what is shown, what is selected, and what the search finds.

/** @import { Clock } from "../clock.js" */
/** @import { Schedule } from "../types.js" */
/** @import { Bar, Layout } from "./rows.js" */
import { counted, find, part } from "../dom.js";
import { bindControls } from "./controls.js";
import { hideDetails, metaPairs, showDetails } from "./details.js";
import { AXIS_HEIGHT, Painter } from "./paint.js";
import { firstWhere, layOut } from "./rows.js";
import { Viewport } from "./viewport.js";

/** How far beside a thin bar the pointer still counts as on it, in pixels. */
const REACH = 3;

export class Gantt {
  view = new Viewport();
  frame = part("gantt");
  canvas = find("gantt-canvas", HTMLCanvasElement);
  search = find("search", HTMLInputElement);
  #painter = new Painter(this.canvas);
  /** @type {{ schedule: Schedule, clock: Clock, layout: Layout, titleWidth: number } | null} */
  #shown = null;
  /** @type {"resource" | "order"} */
  #by = "resource";
  /** @type {Bar | null} */
  #selected = null;
  /** @type {Bar | null} */
  #hovered = null;
  /** @type {Bar[]} */
  #found = [];
  #paintPending = false;

  constructor() {
    bindControls(this);
    new ResizeObserver(() => this.repaint()).observe(this.frame);
    matchMedia("screen and (prefers-color-scheme: dark)").onchange = () => {
      this.#painter.rereadTheme();
      this.#paint();
    };
  }

  reset() {
    this.#shown = this.#selected = this.#hovered = null;
    this.view = new Viewport();
    this.search.value = "";
    hideDetails();
  }

  /**
   * Shows a schedule, keeping the zoom, the search and the selection of the one before.
   * @param {Schedule} schedule
   * @param {Clock} clock
   */
  show(schedule, clock) {
    const layout = layOut(schedule, this.#by, clock);
    this.#shown = { schedule, clock, layout, titleWidth: this.#painter.titleWidth(layout.rows) };
    // Due dates shortly after the end are worth the room; one next year is not.
    const near = layout.dues.findLast(({ due = 0 }) => due <= layout.to + (layout.to - layout.from) / 3);
    this.view.setBounds(layout.from, Math.max(layout.to, this.#by === "order" ? (near?.due ?? 0) : layout.to));
    part("gantt-extent").style.height = `${layout.height + AXIS_HEIGHT - 1}px`;
    const before = this.#selected?.operation;
    const same = (/** @type {Bar} */ { operation }) =>
      operation.order === before?.order && operation.operation === before.operation;
    this.#selected = (before && this.#bars().find(same)) ?? null;
    this.#hovered = null;
    this.applySearch();
  }

  /** @param {"resource" | "order"} by */
  groupBy(by) {
    this.#by = by;
    if (this.#shown) this.show(this.#shown.schedule, this.#shown.clock);
    this.select(this.#selected);
  }

  #bars() {
    return this.#shown?.layout.rows.flatMap((row) => row.bars) ?? [];
  }

  applySearch() {
    const words = this.search.value.toLowerCase().split(/\s+/).filter(Boolean);
    const bars = this.#bars();
    for (const bar of bars) bar.matches = words.length === 0 || hasWords(bar, words);
    const operations = new Map(
      words.length > 0
        ? bars
            .filter((bar) => bar.matches)
            .reverse()
            .map((bar) => [bar.operation, bar])
        : [],
    );
    this.#found = [...operations.values()].sort((a, b) => a.operation.start - b.operation.start);
    const summary =
      this.#found.length > 0 ? `${counted(this.#found.length, "operation")}; Enter goes to the next` : "Nothing found";
    part("matches").textContent = words.length > 0 ? summary : "";
    this.repaint();
  }

  /** @param {1 | -1} step */
  nextMatch(step) {
    const index = this.#found.findIndex((bar) => bar === this.#selected);
    this.select(this.#found.at(index < 0 ? Math.min(step, 0) : (index + step) % this.#found.length) ?? null);
  }

  /** @param {string} id */
  goToOrder(id) {
    this.frame.focus();
    this.select(this.#bars().find(({ order, operation }) => order.id === id && operation.end === order.end) ?? null);
  }

  /** @param {Bar | null} bar */
  hover(bar) {
    if (bar === this.#hovered) return;
    this.#hovered = bar;
    this.repaint();
  }

  /** @param {Bar | null} bar */
  select(bar) {
    this.#selected = bar;
    this.#hovered = null;
    const layout = this.#shown?.layout;
    if (bar && layout) {
      const top = layout.lanes[bar.lane]?.top ?? 0;
      const lowest = top + layout.laneHeight + 4 + AXIS_HEIGHT - this.frame.clientHeight;
      this.frame.scrollTop = Math.min(Math.max(this.frame.scrollTop, lowest), top - 4);
      this.view.reveal(bar.operation.start, bar.operation.end);
    }
    this.repaint();
  }

  /**
   * Moves the selection along its lane, or to the nearest bar of another lane.
   * @param {number} along
   * @param {number} across
   */
  step(along, across) {
    const lanes = this.#shown?.layout.lanes ?? [];
    const from = this.#selected;
    if (from && along) {
      const bars = lanes[from.lane]?.bars ?? [];
      return this.select(bars[Math.max(0, Math.min(bars.indexOf(from) + along, bars.length - 1))] ?? from);
    }
    const tick = from?.operation.start ?? this.view.from;
    const first = from ? from.lane + across : firstWhere(lanes, (lane) => lane.top >= this.frame.scrollTop);
    for (let index = first; lanes[index]; index += from ? across : 1) {
      const bars = lanes[index]?.bars ?? [];
      const nearest = bars[firstWhere(bars, (bar) => bar.operation.end > tick)] ?? bars.at(-1);
      if (nearest) return this.select(nearest);
    }
  }

  /** @param {number} factor */
  zoom(factor) {
    const x = this.#selected ? this.view.x(this.#selected.operation.start) : -1;
    this.view.zoom(factor, x >= this.view.left && x <= this.view.width ? x : undefined);
    this.repaint();
  }

  /**
   * @param {number} x
   * @param {number} y
   */
  barAt(x, y) {
    const layout = this.#shown?.layout;
    if (!layout || x < this.view.left || y < AXIS_HEIGHT) return null;
    const depth = y - AXIS_HEIGHT + this.view.scroll;
    const lane = layout.lanes[firstWhere(layout.lanes, ({ top }) => top + layout.laneHeight > depth)];
    if (!lane || lane.top > depth) return null;
    const index = firstWhere(lane.bars, (bar) => this.view.x(bar.operation.end) >= x);
    const near = (/** @type {Bar | undefined} */ bar) =>
      bar && this.view.x(bar.from) - REACH <= x && x <= this.view.x(bar.operation.end) + REACH;
    return [lane.bars[index], lane.bars[index - 1]].find(near) ?? null;
  }

  /** Paints at the next frame, however often it is asked to. */
  repaint() {
    if (this.#paintPending) return;
    this.#paintPending = true;
    requestAnimationFrame(() => {
      this.#paintPending = false;
      this.#paint();
    });
  }

  #paint() {
    const { view, canvas, frame } = this;
    if (!this.#shown || frame.clientWidth === 0) return;
    const { layout, clock, titleWidth } = this.#shown;
    Object.assign(view, { width: frame.clientWidth, height: frame.clientHeight, scroll: frame.scrollTop });
    view.left = Math.round(Math.min(Math.max(titleWidth, 80), 260, view.width * 0.3));
    const [width, height] = [Math.round(view.width * devicePixelRatio), Math.round(view.height * devicePixelRatio)];
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
    canvas.style.height = `min(${view.height}px, 100%)`;

    const active = this.#hovered ?? this.#selected;
    const emphasis = this.#found.length === 0 ? (this.#selected?.order ?? null) : null;
    this.#painter.paint({ layout, view, clock, active, emphasis });

    const y = (layout.lanes[active?.lane ?? 0]?.top ?? 0) + AXIS_HEIGHT - view.scroll;
    const inView =
      active && active.operation.end >= view.from && active.from <= view.to && y > AXIS_HEIGHT / 2 && y < view.height;
    if (!inView) return hideDetails();
    const { left, top } = canvas.getBoundingClientRect();
    const x = left + Math.max(view.left, view.x(active.operation.start));
    showDetails(active, clock, { x, top: top + y, bottom: top + y + layout.laneHeight });
  }
}

/**
 * @param {Bar} bar
 * @param {string[]} words
 */
function hasWords({ operation, order }, words) {
  const { demands = {}, family = "", meta } = operation;
  const extras = metaPairs(meta).map(([, value]) => value);
  const text = [order.id, operation.operation, family, ...Object.keys(demands), ...extras].join("\n").toLowerCase();
  return words.every((word) => text.includes(word) || (word === "late" && Boolean(order.tardiness)));
}
