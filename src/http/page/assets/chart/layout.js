// Lays a plan out in rows and lanes. No two bars of a lane overlap, so a lane can be searched by halving.

/** @import { Holding } from "../model/holdings.js" */
/** @import { Order, Plan, Resource, Step } from "../model/plan.js" */
/** @import { Selection, View } from "../store.js" */
/** @import { Span } from "../types.js" */
import { plainHolding, stationsOf } from "../model/holdings.js";
import { isLate } from "../model/plan.js";
import { Axis, closedOf } from "./axis.js";

/**
 * @typedef {{ holding: Holding, from: number, to: number, lane: Lane }} Bar With its setup, in positions on the axis.
 * @typedef {{ bars: Bar[], band: Band, index: number, top: number, height: number }} Lane
 * @typedef {{ title: string, note: string, breaks: Span[], resource?: Resource | null, order?: Order }} Heading
 * @typedef {Heading & { lanes: Lane[], top: number, bottom: number }} Band One row of the chart.
 */

const BAND_PADDING = 2;
/** In pixels. Lanes grow to fill the chart, and those of a crowded band stay low. The least holds four digits upright. */
const LANE = { least: 31, most: 46, crowded: 17 };
const CROWDED_LANES = 5;

export class Layout {
  /** @type {Band[]} */
  bands = [];
  /** @type {Lane[]} */
  lanes = [];
  height = 0;
  /** @type {Map<Step, Bar[]> | undefined} */
  #barsByStep;

  /**
   * @param {Plan} plan
   * @param {Pick<View, "rows" | "isFolded">} view
   */
  constructor(plan, { rows, isFolded }) {
    const from = Math.min(plan.span.from, plan.notBefore ?? Infinity);
    this.range = { from, to: Math.max(plan.span.to, from + 1) };
    this.axis = new Axis(isFolded ? closedOf(plan) : [], this.range);
    if (rows === "resource") {
      for (const { title, resource, holdings } of stationsOf(plan)) {
        const capacity = (resource?.capacity ?? 1) > 1 ? `×${resource?.capacity}` : "";
        const note = resource?.batch ? `oven ${capacity}`.trim() : capacity;
        this.#addBand({ title, note, breaks: resource?.breaks ?? [], resource }, holdings);
      }
    } else {
      for (const order of plan.orders) {
        const note = order.rejected ? "left out" : isLate(order) ? "late" : "";
        const holdings = order.steps.map(plainHolding).sort((a, b) => a.start - b.start);
        this.#addBand({ title: order.id, note, breaks: closedOf(plan), order }, holdings);
      }
    }
    /** @type {(Order & { due: number })[]} */
    this.dues = plan.orders.flatMap((order) => (order.due === undefined ? [] : { ...order, due: order.due }));
    this.dues.sort((a, b) => a.due - b.due);
  }

  /**
   * Puts each bar in the first lane that is free, which takes as few lanes as bars ever run at once.
   * @param {Heading} heading
   * @param {Holding[]} holdings
   */
  #addBand(heading, holdings) {
    /** @type {Band} */
    const band = { ...heading, lanes: [], top: 0, bottom: 0 };
    const addLane = () => {
      const lane = { bars: [], band, index: this.lanes.length, top: 0, height: 0 };
      band.lanes.push(lane);
      this.lanes.push(lane);
      return lane;
    };
    addLane();
    for (const holding of holdings) {
      const from = this.axis.position(holding.setup?.from ?? holding.start);
      // A recorded fact may have started before its setup could end, which is no reason for a second lane.
      const needs = heading.resource?.capacity === 1 && !holding.machine ? this.axis.position(holding.start) : from;
      /** @type {Lane} */
      const lane = band.lanes.find(({ bars }) => (bars.at(-1)?.to ?? -Infinity) <= needs) ?? addLane();
      const to = this.axis.position(holding.release);
      lane.bars.push({ holding, from: Math.max(from, lane.bars.at(-1)?.to ?? from), to, lane });
    }
    this.bands.push(band);
  }

  /** @param {number} available The height that the bands may fill. */
  arrange(available) {
    /** @param {Band} band */
    const isCrowded = ({ lanes }) => lanes.length >= CROWDED_LANES;
    const crowded = this.lanes.filter(({ band }) => isCrowded(band)).length;
    const room = available - 2 * BAND_PADDING * this.bands.length - crowded * LANE.crowded;
    const height = Math.min(LANE.most, Math.max(LANE.least, Math.floor(room / (this.lanes.length - crowded || 1))));
    this.height = 0;
    for (const band of this.bands) {
      band.top = this.height;
      band.lanes.forEach((lane, index) => {
        lane.height = isCrowded(band) ? LANE.crowded : height;
        lane.top = band.top + BAND_PADDING + index * lane.height;
        band.bottom = this.height = lane.top + lane.height + BAND_PADDING;
      });
    }
  }

  /**
   * Its own work, without what a setter does for it.
   * @param {Step | undefined} step
   */
  barsOf(step) {
    if (!step) return [];
    if (!this.#barsByStep) {
      const map = (this.#barsByStep = new Map());
      for (const bar of this.lanes.flatMap(({ bars }) => bars).filter(({ holding }) => !holding.machine))
        map.get(bar.holding.step)?.push(bar) ?? map.set(bar.holding.step, [bar]);
    }
    return this.#barsByStep.get(step) ?? [];
  }

  /**
   * @param {Plan} plan
   * @param {Selection | null} selection
   */
  selectedBar(plan, selection) {
    const step = plan.step(selection);
    const bars = this.barsOf(step);
    if (!selection?.resource || !step) return bars[0];
    const lanes = this.bands.find(({ resource }) => resource?.id === selection.resource)?.lanes ?? [];
    /** @param {Bar} bar */
    const isIt = ({ holding }) => holding.step === step;
    return lanes.flatMap((lane) => lane.bars).find(isIt) ?? bars[0];
  }
}

/** @type {(bar: Bar) => Selection} */
export const selectionOf = ({ holding: { step }, lane }) => ({
  order: step.row.order,
  operation: step.row.operation,
  resource: lane.band.resource?.id,
});
