// A chart of values that hold until the next, on two even, labelled axes.

import { multiples, roundStep } from "../../model/words.js";
import { tags } from "../html.js";

const { path, svg, text } = tags;

/**
 * @typedef {object} Plot
 * @property {string} description
 * @property {{ name: string, from: number, to: number, marks: [number, string][] }} across
 * @property {string} up The name of the values.
 * @property {{ name: string, points: [number, number][] }[]} series The first is the main one.
 * @property {boolean} [fromZero]
 */

const SIZE = { width: 900, height: 250 };
const AREA = { left: 100, right: 880, top: 26, bottom: 204 };
const LEVELS = 4;

/** @param {Plot} plot */
export function plot({ description, across, up, series, fromZero }) {
  const values = series.flatMap(({ points }) => points.map(([, value]) => value));
  const least = values.reduce((a, b) => Math.min(a, b), fromZero ? 0 : Infinity);
  const most = values.reduce((a, b) => Math.max(a, b), least);
  const step = roundStep((most - least || 1) / LEVELS);
  const [low, high] = [Math.floor(least / step) * step, Math.max(Math.ceil(most / step) * step, least + step)];
  /** @param {number} at */
  const x = (at) =>
    Math.round(AREA.left + ((at - across.from) / (across.to - across.from || 1)) * (AREA.right - AREA.left));
  /** @param {number} value */
  const y = (value) => Math.round(AREA.bottom - ((value - low) / (high - low)) * (AREA.bottom - AREA.top));
  const numbers = new Intl.NumberFormat("en", {
    notation: high >= 1e8 ? "compact" : "standard",
    maximumFractionDigits: 6,
  });
  /** @param {[number, number][]} points */
  const outline = (points) =>
    points.map(([at, value], index) => (index ? `H${x(at)}V${y(value)}` : `M${x(at)} ${y(value)}`)).join("") +
    `H${AREA.right}`;
  const [middle, centre] = [(AREA.top + AREA.bottom) / 2, (AREA.left + AREA.right) / 2];
  return svg(
    { class: "plot", viewBox: `0 0 ${SIZE.width} ${SIZE.height}`, role: "img", "aria-label": description },
    multiples(step, low, high).flatMap((level) => [
      path({ class: "rule", d: `M${AREA.left} ${y(level)}H${AREA.right}` }),
      text({ x: AREA.left - 6, y: y(level) + 4, "text-anchor": "end" }, numbers.format(level)),
    ]),
    across.marks.flatMap(([at, label]) => [
      path({ class: "rule", d: `M${x(at)} ${AREA.top}V${AREA.bottom + 4}` }),
      text({ x: x(at), y: AREA.bottom + 18, "text-anchor": "middle" }, label),
    ]),
    text({ class: "axis", x: centre, y: SIZE.height - 6, "text-anchor": "middle" }, across.name),
    text({ class: "axis", transform: `translate(12 ${middle}) rotate(-90)`, "text-anchor": "middle" }, up),
    series.flatMap(({ name, points }, index) => [
      path({ class: index ? "second" : "first", d: `${outline(points)}M${AREA.left + 300 * index} 10h24` }),
      text({ x: AREA.left + 300 * index + 30, y: 14 }, name),
    ]),
  );
}
