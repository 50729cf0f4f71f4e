// A canvas with the style sheet's colours, and the few shapes that the chart is made of.

const COLOURS = /** @type {const} */ ([
  ...["card", "ink", "muted", "line", "grid", "edge", "accent", "late", "warn"],
  ...["closed", "fold", "on-bar", "finished", "crowd", "on-time", "tight", "stripe", "overdue"],
]);
const MOST_MEASURED = 20_000;
const TILE = 6;

/** @typedef {{ x: number, y: number, width: number, height: number }} Box */

export class Pen {
  /** @type {Map<string, number>} */
  #widths = new Map();
  #isTitle = false;

  /** @param {HTMLCanvasElement} canvas */
  constructor(canvas) {
    const style = getComputedStyle(document.documentElement);
    this.context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
    this.colours = /** @type {Record<(typeof COLOURS)[number], string>} */ (
      Object.fromEntries(COLOURS.map((name) => [name, style.getPropertyValue(`--${name}`).trim()]))
    );
    this.palette = style.getPropertyValue("--bars").trim().split(/\s+/);
    this.font = `11px ${style.fontFamily}`;
    this.titleFont = `600 12px ${style.fontFamily}`;
    this.setup = this.#hatching(this.colours.muted, [0, TILE, TILE, 0]);
    this.down = this.#hatching(this.colours.late, [0, 0, TILE, TILE], 0.6);
    this.blocked = this.#hatching(this.colours.warn, [TILE / 2 - 0.5, 0, TILE / 2 - 0.5, TILE], 2);
  }

  /** @type {(colour: string, stroke: [number, number, number, number], width?: number) => CanvasPattern} */
  #hatching(colour, [x, y, toX, toY], width = 1.1) {
    const tile = Object.assign(document.createElement("canvas"), { width: TILE, height: TILE });
    const context = /** @type {CanvasRenderingContext2D} */ (tile.getContext("2d"));
    Object.assign(context, { strokeStyle: colour, lineWidth: width });
    context.moveTo(x, y);
    context.lineTo(toX, toY);
    context.stroke();
    return /** @type {CanvasPattern} */ (this.context.createPattern(tile, "repeat"));
  }

  /** Sizes the canvas for the screen's own pixels, and clears it. */
  begin(/** @type {number} */ width, /** @type {number} */ height) {
    const { context } = this;
    const size = { width: Math.round(width * devicePixelRatio), height: Math.round(height * devicePixelRatio) };
    if (context.canvas.width !== size.width || context.canvas.height !== size.height) {
      Object.assign(context.canvas, size);
      Object.assign(context.canvas.style, { width: `${width}px`, height: `${height}px` });
    }
    context.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    Object.assign(context, { font: this.font, textBaseline: "middle" });
    this.#isTitle = false;
    this.fill(this.colours.card, { x: 0, y: 0, width, height });
  }

  /** @type {(style: string | CanvasPattern, box: Box) => void} */
  fill(style, { x, y, width, height }) {
    this.context.fillStyle = style;
    this.context.fillRect(x, y, width, height);
  }

  /**
   * The line lies inside the box.
   * @type {(colour: string, box: Box, line?: number, dashes?: number[]) => void}
   */
  frame(colour, { x, y, width, height }, line = 1, dashes = []) {
    Object.assign(this.context, { strokeStyle: colour, lineWidth: line });
    this.context.setLineDash(dashes);
    this.context.strokeRect(x + line / 2, y + line / 2, Math.max(0, width - line), height - line);
    this.context.setLineDash([]);
  }

  /** @type {(colour: string, corners: [number, number][]) => void} */
  polygon(colour, corners) {
    this.context.beginPath();
    for (const [x, y] of corners) this.context.lineTo(x, y);
    this.context.fillStyle = colour;
    this.context.fill();
  }

  /** @type {(colour: string, points: [number, number][], line?: number) => void} */
  line(colour, points, line = 1.5) {
    this.context.beginPath();
    for (const [x, y] of points) this.context.lineTo(x, y);
    Object.assign(this.context, { strokeStyle: colour, lineWidth: line });
    this.context.stroke();
  }

  /** @type {(colour: string, text: string, x: number, y: number) => void} */
  text(colour, text, x, y) {
    this.context.fillStyle = colour;
    this.context.fillText(text, x, y);
  }

  /** @param {boolean} isTitle */
  useTitleFont(isTitle) {
    if (isTitle !== this.#isTitle) this.context.font = isTitle ? this.titleFont : this.font;
    this.#isTitle = isTitle;
  }

  /**
   * Leaves the font set in which it measures.
   * @param {string} text
   */
  measure(text, isTitle = false) {
    this.useTitleFont(isTitle);
    const key = (isTitle ? "t" : "u") + text;
    if (this.#widths.size > MOST_MEASURED) this.#widths.clear();
    let width = this.#widths.get(key);
    if (width === undefined) this.#widths.set(key, (width = this.context.measureText(text).width));
    return width;
  }
}
