// Which part of the layout is on the screen, and how large.

/** @import { Span } from "../types.js" */

export const HEADER_HEIGHT = 46;
/** Pixels beside the first and the last bar. */
const MARGIN = 10;
/** Browsers scroll no further than some millions of pixels. */
const WIDEST = 8e6;
const MOST_PIXELS_A_TICK = 200;

export class Viewport {
  width = 0;
  height = 0;
  /** The width of the rows' titles. */
  gutter = 100;
  /** Pixels for one position on the axis. */
  scale = 1;
  /** The position at the left edge. */
  left = 0;
  /** The pixels scrolled down. */
  top = 0;
  /** @type {Span} The positions of the whole plan. */
  extent = { from: 0, to: 1 };
  contentHeight = 0;

  get room() {
    return Math.max(1, this.width - this.gutter - 2 * MARGIN);
  }

  get wholeScale() {
    return this.room / (this.extent.to - this.extent.from);
  }

  get scrollWidth() {
    return this.width - this.room + (this.extent.to - this.extent.from) * this.scale;
  }

  get scrollLeft() {
    return (this.left - this.extent.from) * this.scale;
  }

  set scrollLeft(pixels) {
    this.left = this.extent.from + pixels / this.scale;
  }

  /** @returns {Span} */
  get visible() {
    return { from: this.position(this.gutter), to: this.position(this.width) };
  }

  /** @param {number} position */
  x(position) {
    return this.gutter + MARGIN + (position - this.left) * this.scale;
  }

  /** @param {number} x */
  position(x) {
    return this.left + (x - this.gutter - MARGIN) / this.scale;
  }

  /** @param {number} top In the layout. */
  y(top) {
    return HEADER_HEIGHT + top - this.top;
  }

  /** Brings all back into what there is to see. */
  clamp() {
    const length = this.extent.to - this.extent.from;
    this.scale = Math.max(this.wholeScale, Math.min(this.scale, MOST_PIXELS_A_TICK, WIDEST / length));
    this.left = Math.max(this.extent.from, Math.min(this.left, this.extent.to - this.room / this.scale));
    this.top = Math.max(0, Math.min(this.top, this.contentHeight + HEADER_HEIGHT - this.height));
  }

  /** @param {Span} positions */
  show({ from, to }) {
    this.scale = this.room / (to - from);
    this.left = from;
    this.clamp();
  }

  /**
   * @param {number} factor
   * @param {number} x The pixel that stays where it is.
   */
  zoom(factor, x) {
    const anchor = this.position(x);
    this.scale *= factor;
    this.clamp();
    this.left += anchor - this.position(x);
    this.clamp();
  }

  /**
   * Scrolls only where too little of it shows.
   * @param {Span} positions
   * @param {{ top: number, height: number }} lane
   */
  reveal({ from, to }, { top, height }) {
    const shown = Math.min(this.x(to), this.width) - Math.max(this.x(from), this.gutter);
    if (shown < Math.min((to - from) * this.scale, 40) - 1e-6) this.left = from - this.room / 4 / this.scale;
    if (this.y(top) < HEADER_HEIGHT || this.y(top + height) > this.height)
      this.top = top - (this.height - HEADER_HEIGHT) / 3;
    this.clamp();
  }
}
