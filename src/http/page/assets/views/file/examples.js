// Files to try the page with.

import { call } from "../../service/call.js";

/** @typedef {{ name: string, load: () => Promise<File> }} Example */

/** @param {string} name */
const served = async (name) => new File([await call(`assets/${name}`)], name);

/**
 * Every order visits every machine once, in its own sequence. The same file each time.
 * @param {number} orders
 * @param {number} machines
 */
function jobShop(orders, machines) {
  let state = 1;
  /** @param {number} limit */
  const below = (limit) => (state = (state * 48271) % 2147483647) % limit;
  const lines = ["Order,Operation,Resource,Duration (min)"];
  for (let order = 1; order <= orders; order++) {
    const unvisited = Array.from({ length: machines }, (_, index) => index + 1);
    for (let step = 1; step <= machines; step++) {
      const [machine] = unvisited.splice(order === 1 ? 0 : below(unvisited.length), 1);
      lines.push(`J${order},${step * 10},Machine ${machine},${5 + below(95)}`);
    }
  }
  return new File([lines.join("\n")], `Job shop of ${orders} orders.csv`);
}

/** @type {Example[]} */
export const EXAMPLES = [
  { name: "A week in a machine shop", load: () => served("template.xlsx") },
  { name: "A small routing list", load: () => served("routing.csv") },
  { name: "Job shop, 300 operations", load: async () => jobShop(20, 15) },
  { name: "Job shop, 10,000 operations", load: async () => jobShop(250, 40) },
];
