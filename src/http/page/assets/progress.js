// The objective and its bound over the time spent solving.

/** @import { Point } from "./types.js" */
import { find } from "./dom.js";

const PLOT = { left: 62, right: 350, top: 12, bottom: 140 };

/**
 * @param {string} tag
 * @param {Record<string, string | number>} attributes
 */
function shape(tag, attributes, text = "") {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  element.textContent = text;
  return element;
}

/** @param {Point[]} points */
export function showProgress(points) {
  const found = points.filter((point) => typeof point.objective === "number");
  const [first, last] = [found[0], found.at(-1)];
  const plot = find("progress", SVGSVGElement);
  if (!first || !last) return plot.replaceChildren();
  const [low, high] = [first.lower_bound ?? 0, first.objective ?? 0];
  const seconds = Math.max(last.elapsed_s * 1.05, 0.01);
  /** @param {number} elapsed */
  const x = (elapsed) => PLOT.left + (elapsed / seconds) * (PLOT.right - PLOT.left);
  /** @param {number} value */
  const y = (value) => PLOT.bottom - (high > low ? (value - low) / (high - low) : 0.5) * (PLOT.bottom - PLOT.top);
  /** @param {"objective" | "lower_bound"} series */
  const steps = (series) =>
    found
      .map((point, index) => `${index ? "H" : "M"}${x(point.elapsed_s)}${index ? "V" : " "}${y(point[series] ?? low)}`)
      .join("") + `H${PLOT.right}`;
  /** @param {number | null | undefined} value */
  const spelled = (value) =>
    (value ?? 0).toLocaleString("en", {
      notation: high >= 1e7 ? "compact" : "standard",
      maximumFractionDigits: high >= 1e7 ? 2 : 0,
    });

  const levels = high - low >= 2 ? [low, Math.round((low + high) / 2), high] : [low, high];
  const [best, bound] = [`Best found: ${spelled(last.objective)}`, `None is below: ${spelled(last.lower_bound)}`];
  plot.ariaLabel = `Objective over time. It began at ${spelled(high)}. ${best}. ${bound}.`;
  plot.replaceChildren(
    ...levels.flatMap((level) => [
      shape("path", { class: "rule", d: `M${PLOT.left} ${y(level)}H${PLOT.right}` }),
      shape("text", { x: PLOT.left - 6, y: y(level) + 4, "text-anchor": "end" }, spelled(level)),
    ]),
    ...["start", "middle", "end"].map((anchor, half) => {
      const elapsed = (seconds * half) / 2;
      return shape("text", { x: x(elapsed), y: 157, "text-anchor": anchor }, `${Number(elapsed.toPrecision(2))} s`);
    }),
    shape("path", { class: "bound", d: `${steps("lower_bound")}M190 178h20` }),
    shape("path", { class: "objective", d: `${steps("objective")}M20 178h20` }),
    shape("text", { x: 46, y: 182 }, best),
    shape("text", { x: 216, y: 182 }, bound),
  );
}
