// Lays a schedule out in rows and lanes. No two bars of a lane overlap, so a lane can be searched by halving.

/** @import { Operation, Order, Resource, Schedule, Span } from "../types.js" */
/** @import { Clock } from "../clock.js" */

/**
 * @typedef {object} Bar
 * @property {Operation} operation
 * @property {Order} order
 * @property {number} from Where its setup begins, or else its work.
 * @property {number} colour
 * @property {string} label
 * @property {number} lane Its index among all the chart's lanes.
 * @property {boolean} matches Whether the search finds it.
 */

/**
 * @typedef {{ bars: Bar[], top: number }} Lane
 * @typedef {{ title: string, note: string, bars: Bar[], breaks: Span[], order?: Order }} Group
 * @typedef {Group & { lanes: Lane[], top: number, bottom: number }} Row
 * @typedef {{ rows: Row[], lanes: Lane[], laneHeight: number, height: number, from: number, to: number, dues: Order[] }} Layout
 */

const ROW_PADDING = 4;

/**
 * The index of the first item that passes a test which, once passed, all later items pass too.
 * @template T
 * @param {T[]} items
 * @param {(item: T) => boolean} test
 */
export function firstWhere(items, test) {
  let [low, high] = [0, items.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (test(/** @type {T} */ (items[middle]))) high = middle;
    else low = middle + 1;
  }
  return low;
}

/**
 * @param {Schedule} schedule
 * @param {"resource" | "order"} by
 * @param {Clock} clock
 * @returns {Layout}
 */
export function layOut(schedule, by, clock) {
  const { operations = [], orders = [], resources = [] } = schedule;
  const ranks = new Map(orders.map((order, rank) => [order.id, { order, rank }]));
  const groups =
    by === "resource" ? byResource(operations, resources, ranks) : byOrder(operations, resources, ranks, clock);
  const packed = groups.map((group) => ({ group, lanes: pack(group.bars) }));
  const laneCount = packed.reduce((sum, { lanes }) => sum + lanes.length, 0);
  const laneHeight = laneCount <= 16 ? 28 : 21;
  /** @type {Layout} */
  const layout = { rows: [], lanes: [], laneHeight, height: 0, from: Infinity, to: -Infinity, dues: [] };
  for (const { group, lanes } of packed) {
    const top = layout.height;
    lanes.forEach((lane, index) => {
      lane.top = top + ROW_PADDING + index * laneHeight;
      for (const bar of lane.bars) {
        bar.lane = layout.lanes.length;
        layout.from = Math.min(layout.from, bar.from);
        layout.to = Math.max(layout.to, bar.operation.end);
      }
      layout.lanes.push(lane);
    });
    layout.height += lanes.length * laneHeight + 2 * ROW_PADDING;
    layout.rows.push({ ...group, lanes, top, bottom: layout.height });
  }
  layout.dues = orders.filter((order) => order.due !== undefined).sort((a, b) => (a.due ?? 0) - (b.due ?? 0));
  return layout;
}

/** @typedef {Map<string, { order: Order, rank: number }>} Ranks */

/**
 * @param {Operation} operation
 * @param {Ranks} ranks
 * @param {Pick<Bar, "from" | "label"> & Partial<Bar>} rest
 * @returns {Bar}
 */
function newBar(operation, ranks, rest) {
  const { order, rank } = /** @type {{ order: Order, rank: number }} */ (ranks.get(operation.order));
  return { operation, order, colour: rank, lane: 0, matches: true, ...rest };
}

/**
 * @param {Operation[]} operations
 * @param {Resource[]} resources
 * @param {Ranks} ranks
 * @returns {Group[]}
 */
function byResource(operations, resources, ranks) {
  /** @type {Map<string, Group & Resource>} */
  const groups = new Map();
  for (const resource of resources) {
    const { id, capacity = 1, breaks = [] } = resource;
    groups.set(id, { ...resource, title: id, note: capacity > 1 ? `×${capacity}` : "", bars: [], breaks });
  }
  /** @type {Group} */
  const unheld = { title: "No resource", note: "", bars: [], breaks: [] };
  for (const operation of operations) {
    const demands = Object.entries(operation.demands ?? {});
    if (demands.length === 0)
      unheld.bars.push(newBar(operation, ranks, { from: operation.start, label: operation.order }));
    for (const [id, amount] of demands) {
      const group = groups.get(id);
      const from = group?.has_setups ? setupStart(operation, group.breaks) : operation.start;
      group?.bars.push(newBar(operation, ranks, { from, label: operation.order + (amount > 1 ? ` ×${amount}` : "") }));
    }
  }
  return unheld.bars.length > 0 ? [...groups.values(), unheld] : [...groups.values()];
}

/**
 * @param {Operation[]} operations
 * @param {Resource[]} resources
 * @param {Ranks} ranks
 * @param {Clock} clock
 * @returns {Group[]}
 */
function byOrder(operations, resources, ranks, clock) {
  const colours = new Map(resources.map(({ id }, colour) => [id, colour]));
  const breaks = closedForAll(resources);
  /** @type {Group[]} */
  const groups = [...ranks.values()].map(({ order }) => {
    const note = order.tardiness ? `+${clock.length(order.tardiness).split(" ").slice(0, 4).join(" ")}` : "";
    return { title: order.id, note, bars: [], breaks, order };
  });
  for (const operation of operations) {
    const held = Object.keys(operation.demands ?? {});
    const label = held.join(", ") || operation.operation;
    const colour = colours.get(held[0] ?? "") ?? resources.length;
    groups[ranks.get(operation.order)?.rank ?? 0]?.bars.push(
      newBar(operation, ranks, { from: operation.start, label, colour }),
    );
  }
  return groups;
}

/**
 * The spans in which every resource that ever closes is closed.
 * @param {Resource[]} resources
 */
function closedForAll(resources) {
  const [first = [], ...others] = resources.map(({ breaks = [] }) => breaks).filter((breaks) => breaks.length > 0);
  return others.reduce(
    (common, breaks) =>
      common.flatMap(({ from, to }) =>
        breaks
          .slice(
            firstWhere(breaks, (span) => span.to > from),
            firstWhere(breaks, (span) => span.from >= to),
          )
          .map((span) => ({ from: Math.max(from, span.from), to: Math.min(to, span.to) })),
      ),
    first,
  );
}

/**
 * A setup needs open time, so it is counted back from the work's start across any breaks.
 * @param {Operation} operation
 * @param {Span[]} breaks
 */
function setupStart({ start, setup = 0 }, breaks) {
  let from = start - setup;
  for (let index = firstWhere(breaks, (span) => span.from >= start) - 1; setup > 0 && index >= 0; index--) {
    const span = /** @type {Span} */ (breaks[index]);
    if (span.to <= from) break;
    from -= Math.min(span.to, start) - span.from;
  }
  return from;
}

/**
 * Puts each bar in the first lane that is free, which takes as few lanes as bars ever run at once.
 * @param {Bar[]} bars
 */
function pack(bars) {
  /** @type {Lane[]} */
  const lanes = [{ bars: [], top: 0 }];
  const ends = [-Infinity];
  for (const bar of bars.sort((a, b) => a.operation.start - b.operation.start || a.operation.end - b.operation.end)) {
    const free = ends.findIndex((end) => end <= bar.operation.start);
    const index = free < 0 ? lanes.length : free;
    // A recorded fact may have started before its setup could end.
    bar.from = Math.max(bar.from, ends[index] ?? -Infinity);
    (lanes[index] ??= { bars: [], top: 0 }).bars.push(bar);
    ends[index] = bar.operation.end;
  }
  return lanes;
}
