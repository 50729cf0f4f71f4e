// How busy each resource is on each day, setups included.

/** @import { Span } from "../types.js" */
/** @import { Holding } from "./holdings.js" */
/** @import { Plan, Resource } from "./plan.js" */
import { DAY } from "./clock.js";
import { stationsOf } from "./holdings.js";
import { perPlan } from "./plan.js";
import { firstWhere, gaps, merged, total } from "./spans.js";
import { number, roundStep } from "./words.js";

/**
 * @typedef {Span & { name: string, isDay?: boolean }} Period
 * @typedef {{ work: number, setup: number, open: number }} Load In ticks times units. Blocked time counts as work.
 */

/** Beyond this many days, a period is some weeks. */
const MOST_DAYS = 400;
const PERIODS_WITHOUT_DATES = 10;

/** @type {(plan: Plan) => Period[]} The plan's days, or without dates some equal parts of it. */
export const periodsOf = perPlan(({ clock, span }) => {
  const range = { from: span.from, to: Math.max(span.to, span.from + 1) };
  if (clock.hasDates) {
    const days = ((range.to - range.from) * clock.unit) / DAY;
    const step = days <= MOST_DAYS ? 1 : 7 * Math.ceil(days / 7 / MOST_DAYS);
    const prefix = step === 1 ? "" : "From ";
    return clock
      .periods(step * DAY, range)
      .map((period) => ({ ...period, name: prefix + clock.day(period.from), isDay: step === 1 }));
  }
  const step = clock.unit ? DAY / clock.unit : roundStep(Math.max(1, (range.to - range.from) / PERIODS_WITHOUT_DATES));
  const stride = step * Math.ceil((range.to - range.from) / step / MOST_DAYS);
  const first = Math.floor(range.from / stride);
  return Array.from({ length: Math.ceil(range.to / stride) - first }, (_, index) => {
    const from = (first + index) * stride;
    const name = clock.unit ? `Day ${number(from / step + 1)}` : `${number(from)} to ${number(from + stride)}`;
    return { from, to: from + stride, name };
  });
});

/** The busiest resource first. Only the time from the plan's first start to its last end counts as open. */
export const loadsOf = perPlan((plan) => {
  const periods = periodsOf(plan);
  const rows = stationsOf(plan).flatMap(({ resource, holdings }) => {
    if (!resource) return [];
    const loads = loadOn(resource, holdings, periods, plan.span);
    /** @param {keyof Load} part */
    const sum = (part) => loads.reduce((sum, load) => sum + load[part], 0);
    return { resource, loads, whole: { work: sum("work"), setup: sum("setup"), open: sum("open") } };
  });
  return rows.sort((a, b) => share(b.whole) - share(a.whole));
});

/** @param {Load} load */
export const share = ({ work, setup, open }) => (open > 0 ? (work + setup) / open : 0);

/** @type {(resource: Resource, holdings: Holding[], periods: Period[], whole: Span) => Load[]} */
function loadOn({ breaks, capacity, batch }, holdings, periods, whole) {
  const loads = periods.map(() => ({ work: 0, setup: 0, open: 0 }));
  /** @type {(part: keyof Load, span: Span, amount: number) => void} */
  function add(part, { from, to }, amount) {
    for (let index = firstWhere(periods, (period) => period.to > from); ; index++) {
      const [period, load] = [periods[index], loads[index]];
      if (!period || !load || period.from >= to) return;
      load[part] += amount * total(gaps(breaks, { from: Math.max(from, period.from), to: Math.min(to, period.to) }));
    }
  }
  add("open", whole, capacity);
  for (const { step, start, release, amount, setup } of holdings) {
    for (const piece of gaps(step.row.pauses ?? [], { from: start, to: release })) add("work", piece, amount);
    if (setup && !batch) add("setup", setup, amount);
  }
  // The members of a load share one setup, which takes the whole oven.
  if (batch) for (const setup of merged(holdings.flatMap(({ setup }) => setup ?? []))) add("setup", setup, capacity);
  return loads;
}
