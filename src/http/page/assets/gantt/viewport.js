// Which ticks are on show, and where they fall on the canvas.

/** A little air at both ends, as a share of the schedule's length. */
const MARGIN = 0.015;
const FEWEST_TICKS = 4;

export class Viewport {
  /** The width of the row titles. */
  left = 0;
  width = 1;
  height = 0;
  scroll = 0;
  from = 0;
  to = 1;
  #bounds = { from: 0, to: 1 };
  /** Until the user zooms in, the view follows the schedule as it shrinks. */
  #fitted = true;

  get pixels() {
    return Math.max(1, this.width - this.left);
  }

  /** @param {number} tick */
  x(tick) {
    return this.left + ((tick - this.from) / (this.to - this.from)) * this.pixels;
  }

  /** @param {number} x */
  tick(x) {
    return this.from + ((x - this.left) / this.pixels) * (this.to - this.from);
  }

  /**
   * @param {number} from
   * @param {number} to
   */
  setBounds(from, to) {
    const length = Math.max(to - from, FEWEST_TICKS);
    this.#bounds = { from: from - length * MARGIN, to: from + length * (1 + MARGIN) };
    this.#move(this.from, this.#fitted ? Infinity : this.to - this.from);
  }

  fit() {
    this.#move(this.from, Infinity);
  }

  /**
   * @param {number} factor Above 1 zooms in.
   * @param {number} x The pixel that stays where it is.
   */
  zoom(factor, x = this.left + this.pixels / 2) {
    const length = Math.max((this.to - this.from) / factor, FEWEST_TICKS);
    this.#move(this.tick(x) - ((x - this.left) / this.pixels) * length, length);
  }

  /** @param {number} pixels */
  pan(pixels) {
    this.#move(this.tick(this.left + pixels), this.to - this.from);
  }

  /**
   * @param {number} from
   * @param {number} to
   */
  reveal(from, to) {
    const length = this.to - this.from;
    if (from < this.from || to > this.to) this.#move(from - Math.max(length / 20, (length - (to - from)) / 2), length);
  }

  /**
   * @param {number} from
   * @param {number} wanted
   */
  #move(from, wanted) {
    const whole = this.#bounds.to - this.#bounds.from;
    const length = Math.min(wanted, whole);
    this.#fitted = length >= whole * 0.999;
    this.from = Math.max(this.#bounds.from, Math.min(from, this.#bounds.to - length));
    this.to = this.from + length;
  }
}
