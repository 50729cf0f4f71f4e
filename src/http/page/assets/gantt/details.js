// The card that describes the bar under the pointer or the keyboard's focus.

/** @import { Clock } from "../clock.js" */
/** @import { Bar } from "./rows.js" */
import { make, part, term } from "../dom.js";

const MOST_META = 8;
const card = part("details");

/** @type {Bar | null} */
let described = null;

/**
 * @param {unknown} meta
 * @returns {[string, string][]}
 */
export function metaPairs(meta) {
  if (meta === undefined || meta === null) return [];
  const entries = Object.entries(typeof meta === "object" && !Array.isArray(meta) ? meta : { Meta: meta });
  return entries.map(([name, value]) => [name, typeof value === "string" ? value : JSON.stringify(value)]);
}

/**
 * @param {Bar} bar
 * @param {Clock} clock
 */
function facts({ operation, order }, clock) {
  const { start, end, demands = {}, mode, family, setup, pauses = [] } = operation;
  const paused = pauses.reduce((sum, { from, to }) => sum + to - from, 0);
  const held = Object.entries(demands).map(([id, amount]) => (amount > 1 ? `${id} ×${amount}` : id));
  const standing = order.tardiness ? `${clock.length(order.tardiness)} late` : "on time";
  /** @type {[string, string | undefined][]} */
  const pairs = [
    ["On", held.join(", ")],
    ["Start", clock.instant(start)],
    ["End", clock.instant(end)],
    ["Work", clock.length(end - start - paused)],
    ["Paused", paused ? clock.length(paused) : ""],
    ["Setup", setup ? clock.length(setup) : ""],
    ["Mode", mode],
    ["Family", family],
    ["Order due", order.due === undefined ? "" : `${clock.limit(order.due)} (${standing})`],
    ...metaPairs(operation.meta).slice(0, MOST_META),
  ];
  return pairs.flatMap(([name, value]) => (value ? term([name, value.slice(0, 200)]) : []));
}

export function hideDetails() {
  described = null;
  card.replaceChildren();
}

/**
 * @param {Bar} bar
 * @param {Clock} clock
 * @param {{ x: number, top: number, bottom: number }} anchor The bar's place in the window, which the card keeps clear.
 */
export function showDetails(bar, clock, anchor) {
  if (bar !== described) {
    described = bar;
    const title = make("strong", {}, `${bar.operation.order} · ${bar.operation.operation}`);
    card.replaceChildren(title, make("dl", {}, ...facts(bar, clock)));
  }
  const { offsetWidth: width, offsetHeight: height } = card;
  const below = anchor.bottom + height + 12 < innerHeight;
  card.style.left = `${Math.max(4, Math.min(anchor.x, document.documentElement.clientWidth - width - 4))}px`;
  card.style.top = `${Math.max(4, below ? anchor.bottom + 6 : anchor.top - height - 6)}px`;
}
