// The objective and its bound over the time spent solving.

/** @import { Job, Point } from "./types.js" */
import { find } from "./dom.js";

const PLOT = { left: 62, top: 12, bottom: 186, height: 238 };
const FIRST_SECONDS = 0.001;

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

/**
 * Most of the gain comes in the first moments, so time is logarithmic and the low values get more room.
 * @param {Point[]} points
 * @param {Job} job
 */
export function showProgress(points, job) {
  const found = points.filter((point) => typeof point.objective === "number");
  const [first, last] = [found[0], found.at(-1)];
  const plot = find("progress", SVGSVGElement);
  if (!first || !last) return plot.replaceChildren();
  const width = Math.max(plot.clientWidth, 320);
  const right = width - 16;
  const [low, high] = [first.lower_bound ?? 0, first.objective ?? 0];
  const ran = (Date.parse(job.finished_at ?? "") - Date.parse(job.started_at ?? "")) / 1000 || 0;
  const from = Math.floor(Math.log10(Math.max(first.elapsed_s, FIRST_SECONDS)));
  const to = Math.max(from + 1, Math.log10(Math.max(last.elapsed_s * 1.2, ran)));
  /** @param {number} seconds */
  const x = (seconds) => PLOT.left + (Math.max(0, Math.log10(seconds) - from) / (to - from)) * (right - PLOT.left);
  /** @param {number} value */
  const y = (value) =>
    PLOT.bottom - (high > low ? Math.sqrt(Math.max(0, value - low) / (high - low)) : 0.5) * (PLOT.bottom - PLOT.top);
  /** @param {"objective" | "lower_bound"} series */
  const steps = (series) => {
    const corners = found.map((point) => `H${x(point.elapsed_s)}V${y(point[series] ?? low)}`);
    return `M${x(first.elapsed_s)} ${y(first[series] ?? low)}${corners.join("")}H${right}`;
  };
  const numbers = new Intl.NumberFormat("en", high >= 1e7 ? { notation: "compact", maximumFractionDigits: 2 } : {});
  const levels =
    high - low >= 16 ? [0, 1, 4, 9, 16].map((step) => low + Math.round(((high - low) * step) / 16)) : [low, high];
  const decades = Array.from({ length: Math.floor(to) - from + 1 }, (_, index) => 10 ** (from + index));
  const best = `Best found: ${numbers.format(last.objective ?? 0)}`;
  const bound = `None is below: ${numbers.format(last.lower_bound ?? 0)}`;
  const legend = PLOT.height - 10;

  plot.ariaLabel = `Objective over time. It began at ${numbers.format(high)}. ${best}. ${bound}.`;
  plot.setAttribute("viewBox", `0 0 ${width} ${PLOT.height}`);
  plot.replaceChildren(
    ...levels.flatMap((level) => [
      shape("path", { class: "rule", d: `M${PLOT.left} ${y(level)}H${right}` }),
      shape("text", { x: PLOT.left - 6, y: y(level) + 4, "text-anchor": "end" }, numbers.format(level)),
    ]),
    ...decades.map((seconds) =>
      shape(
        "text",
        { x: x(seconds), y: PLOT.bottom + 18, "text-anchor": "middle" },
        `${Number(seconds.toPrecision(1))} s`,
      ),
    ),
    shape("path", { class: "bound", d: `${steps("lower_bound")}M${width / 2} ${legend}h20` }),
    shape("path", { class: "objective", d: `${steps("objective")}M10 ${legend}h20` }),
    shape("text", { x: 36, y: legend + 4 }, best),
    shape("text", { x: width / 2 + 26, y: legend + 4 }, bound),
  );
}
