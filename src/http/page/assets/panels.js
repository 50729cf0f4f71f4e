// The load of each resource, and the late orders.

/** @import { Order, Resource } from "./types.js" */
/** @import { Clock } from "./clock.js" */
import { make, part } from "./dom.js";

/** Longer lists are for the workbook. */
const MOST_SHOWN = 200;

/** @param {number} count */
const remainder = (count) =>
  count > MOST_SHOWN ? [make("li", { className: "muted" }, `${count - MOST_SHOWN} more in the Excel download`)] : [];

/**
 * The bottleneck first. A machine in a setup is not free either.
 * @param {Resource[]} resources
 */
export const byLoad = (resources) =>
  resources
    .map(({ id, utilization, setup_share = 0 }) => ({ id, load: Math.min(1, utilization + setup_share) }))
    .toSorted((a, b) => b.load - a.load);

/** @param {Resource[]} resources */
export function showLoad(resources) {
  const busiest = byLoad(resources).slice(0, MOST_SHOWN);
  const items = busiest.map(({ id, load }) => {
    const fill = make("span", { className: "fill" });
    fill.style.width = `${load * 100}%`;
    const name = make("span", { className: "name", title: id }, id);
    const share = make("span", { className: "share" }, `${Math.round(load * 100)} %`);
    return make("li", {}, name, make("span", { className: "track" }, fill), share);
  });
  part("load").replaceChildren(...items, ...remainder(resources.length));
}

/**
 * @param {Order[]} orders
 * @param {Clock} clock
 * @param {(order: string) => void} onChosen
 */
export function showLateOrders(orders, clock, onChosen) {
  const late = orders.filter((order) => order.tardiness).sort((a, b) => (b.tardiness ?? 0) - (a.tardiness ?? 0));
  const items = late.slice(0, MOST_SHOWN).map(({ id, tardiness = 0 }) => {
    const lateness = make("b", {}, `${clock.length(tardiness)} late`);
    return make("li", {}, make("button", { type: "button", onclick: () => onChosen(id) }, id, " ", lateness));
  });
  part("late-card").hidden = late.length === 0;
  part("late").replaceChildren(...items, ...remainder(late.length));
}
