// The chart on its canvas. The canvas stays in sight inside a scrolling element, whose scroll bars are the browser's.

/** @import { Step } from "../model/plan.js" */
/** @import { Bar } from "./layout.js" */
/** @import { Content, Scene, Wish } from "./scene.js" */
import { DAY } from "../model/clock.js";
import { nowOf } from "../model/edits.js";
import { nextFree } from "../model/spans.js";
import { labellingOf } from "./labels.js";
import { Layout } from "./layout.js";
import { paintBars } from "./paint-bars.js";
import { paintEdits, paintSelection } from "./paint-focus.js";
import { gutterFor, paintBands, paintClosed, paintTitles } from "./paint-ground.js";
import { paintGrid, paintHeader, paintNow, scaleOf } from "./paint-time.js";
import { Pen } from "./pen.js";
import { workBox } from "./scene.js";
import { HEADER_HEIGHT, Viewport } from "./viewport.js";

/** @typedef {"day" | "week" | "whole"} Zoom */
/** @typedef {{ scroller: HTMLElement, extent: HTMLElement, canvas: HTMLCanvasElement, cursor: HTMLElement }} Parts */

const NOW_LINE_MS = 60_000;
const SAMPLED_BARS = 1000;

export class Board {
  viewport = new Viewport();
  /** @type {Scene} */
  scene;
  /** @type {Zoom | null | undefined} Undefined until there is room to choose one; null once the planner has zoomed freely. */
  #zoom;
  #mustReveal = false;
  #frame = 0;

  /**
   * @param {Parts} parts
   * @param {Content} content
   * @param {AbortSignal} signal Ends it.
   */
  constructor(parts, content, signal) {
    const { scroller, canvas } = (this.parts = parts);
    const { viewport } = this;
    this.scene = {
      ...content,
      pen: new Pen(canvas),
      layout: new Layout(content.plan, content.view),
      viewport,
      dragged: null,
    };
    this.#mustReveal = content.selection !== null;
    const observer = new ResizeObserver(() => this.#fit());
    observer.observe(scroller);
    const ticking = setInterval(() => this.draw(), NOW_LINE_MS);
    signal.addEventListener("abort", () => {
      clearInterval(ticking);
      observer.disconnect();
      cancelAnimationFrame(this.#frame);
    });
    scroller.addEventListener("scroll", () => this.#followScroll(), { signal });
    const recolour = () => {
      this.scene.pen = new Pen(canvas);
      this.draw();
    };
    matchMedia("(prefers-color-scheme: dark)").addEventListener("change", recolour, { signal });
  }

  /** @param {Content} content */
  show(content) {
    const { scene, viewport } = this;
    const { plan, view, selection } = content;
    const isNew = plan !== scene.plan || view.rows !== scene.view.rows || view.isFolded !== scene.view.isFolded;
    this.#mustReveal ||= selection !== scene.selection || view !== scene.view;
    this.scene = { ...scene, ...content };
    if (isNew) {
      this.scene.layout = new Layout(plan, view);
      viewport.left = this.scene.layout.axis.position(scene.layout.axis.tick(viewport.left));
    }
    if (isNew || this.#mustReveal) this.#fit();
    else this.draw();
  }

  /** After a change of the layout or of the room for it. */
  #fit() {
    const { viewport, parts, scene } = this;
    const { layout, pen } = scene;
    const { clientWidth: width, clientHeight: height } = parts.scroller;
    if (width === 0) return;
    layout.arrange(height - HEADER_HEIGHT);
    const extent = { from: layout.axis.position(layout.range.from), to: layout.axis.position(layout.range.to) };
    const gutter = gutterFor(pen, layout.bands, width);
    Object.assign(viewport, { width, height, gutter, extent, contentHeight: layout.height });
    if (this.#zoom === undefined) this.#open();
    else if (this.#zoom === "whole") viewport.show(extent);
    viewport.clamp();
    const bar = this.#mustReveal ? this.#barInFocus() : undefined;
    if (bar) viewport.reveal(bar, bar.lane);
    this.#mustReveal = false;
    this.moved();
  }

  /** At the widest zoom at which most bars have room for their label. */
  #open() {
    const { plan, pen, view, edits } = this.scene;
    const [{ steps }, labelling] = [plan, labellingOf(plan, view)];
    const sample = steps.filter((_, index) => index % Math.ceil(steps.length / SAMPLED_BARS) === 0);
    /** @param {Step} step */
    const fits = (step) => (step.row.end - step.row.start) * this.viewport.scale >= pen.measure(labelling.of(step)) + 4;
    for (const zoom of /** @type {Zoom[]} */ (plan.clock.unit ? ["whole", "week", "day"] : ["whole"])) {
      this.zoomTo(zoom, nowOf(plan, edits));
      if (2 * sample.filter(fits).length >= sample.length) return;
    }
  }

  /** The selected bar, or else the first of the selected order. */
  #barInFocus() {
    const { layout, plan, selection } = this.scene;
    const steps = plan.ordersById.get(selection?.order ?? "")?.steps ?? [];
    const first = steps.toSorted((a, b) => a.row.start - b.row.start)[0];
    return layout.selectedBar(plan, selection) ?? layout.barsOf(first)[0];
  }

  /**
   * @param {Zoom} zoom
   * @param {number} [tick] By default the selection's, or else the first in sight.
   */
  zoomTo(zoom, tick) {
    const { viewport, scene } = this;
    const { axis, range } = scene.layout;
    const { clock } = scene.plan;
    const wanted = tick ?? this.#barInFocus()?.holding.start ?? axis.tick(viewport.left + 20 / viewport.scale);
    const from = nextFree(axis.folds, Math.max(wanted, range.from));
    const seconds = zoom === "day" ? DAY : 7 * DAY;
    const [period] = clock.hasDates ? clock.periods(seconds, { from, to: from + 1 }) : [];
    const ticks = zoom === "whole" ? range : (period ?? { from, to: from + seconds / clock.unit });
    // Before the plan's start no night is folded, so there the day has nothing to show.
    viewport.show({ from: axis.position(Math.max(ticks.from, range.from)), to: axis.position(ticks.to) });
    this.#zoom = zoom;
    this.moved();
  }

  /**
   * @param {number} factor
   * @param {number} [x] The pixel that stays where it is: by default the selection's, or else the middle.
   */
  zoomBy(factor, x) {
    const { viewport } = this;
    const bar = x === undefined ? this.#barInFocus() : undefined;
    viewport.zoom(factor, x ?? (bar ? viewport.x(bar.from) : (viewport.gutter + viewport.width) / 2));
    if (bar) viewport.reveal(bar, bar.lane);
    this.#zoom = null;
    this.moved();
  }

  /** @type {(right: number, down: number) => void} In pixels. */
  pan(right, down) {
    this.viewport.scrollLeft += right;
    this.viewport.top += down;
    this.viewport.clamp();
    this.moved();
  }

  /** @param {Wish | null} dragged */
  drag(dragged) {
    this.scene.dragged = dragged;
    this.draw();
  }

  /** Brings the scroll bars to where the viewport is. */
  moved() {
    const { viewport, parts } = this;
    const size = { width: Math.floor(viewport.scrollWidth + 1e-6), height: viewport.contentHeight + HEADER_HEIGHT };
    Object.assign(parts.extent.style, {
      width: `${size.width}px`,
      height: `${Math.max(size.height, viewport.height)}px`,
    });
    parts.scroller.scrollTo(viewport.scrollLeft, viewport.top);
    this.draw();
  }

  #followScroll() {
    const { viewport } = this;
    const { scrollLeft, scrollTop, clientWidth } = this.parts.scroller;
    if (clientWidth === 0) return;
    // A scroll bar knows only whole pixels.
    if (Math.abs(scrollLeft - viewport.scrollLeft) > 1) viewport.scrollLeft = scrollLeft;
    viewport.top = Math.round(scrollTop);
    this.draw();
  }

  draw() {
    this.#frame ||= requestAnimationFrame(() => {
      this.#frame = 0;
      if (this.viewport.width > 0) this.#paint();
    });
  }

  #paint() {
    const { scene, viewport } = this;
    const scale = scaleOf(scene);
    scene.pen.begin(viewport.width, viewport.height);
    paintClosed(scene);
    paintGrid(scene, scale);
    paintBars(scene);
    paintBands(scene);
    paintSelection(scene);
    paintEdits(scene);
    paintTitles(scene);
    paintHeader(scene, scale);
    paintNow(scene);
    this.#placeCursor(scene.layout.selectedBar(scene.plan, scene.selection));
  }

  /** @param {Bar | undefined} bar */
  #placeCursor(bar) {
    const { cursor } = this.parts;
    const { gutter, width, height } = this.viewport;
    const box = bar && workBox(this.scene, bar);
    const [left, right] = box ? [Math.max(box.x, gutter), Math.min(box.x + box.width, width)] : [0, 0];
    cursor.hidden = !box || right <= left || box.y < HEADER_HEIGHT || box.y > height;
    if (!box) return;
    const pixels = Object.entries({ left, top: box.y, width: right - left, height: box.height });
    for (const [name, value] of pixels) cursor.style.setProperty(name, `${value}px`);
  }
}
