// What each resource is to do on each day.

/** @import { Holding, Station } from "./holdings.js" */
/** @import { Period } from "./load.js" */
/** @import { Plan } from "./plan.js" */
import { stationsOf, workOf } from "./holdings.js";
import { periodsOf } from "./load.js";
import { perPlan } from "./plan.js";
import { firstWhere, gaps } from "./spans.js";

/** @typedef {{ station: Station, period: Period, holdings: Holding[] }} DispatchList */

/**
 * Day by day. Work is listed on every day on which it or its setup is worked on, and finished work on none.
 * @type {(plan: Plan) => DispatchList[]}
 */
export const dispatchListsOf = perPlan((plan) => {
  const periods = periodsOf(plan);
  const lists = stationsOf(plan).flatMap((station) => {
    const days = periods.map((period) => ({ station, period, holdings: /** @type {Holding[]} */ ([]) }));
    for (const holding of station.holdings.filter(({ step }) => step.progress !== "finished")) {
      const work = workOf(holding);
      const setups = holding.setup ? gaps(station.resource?.breaks ?? [], holding.setup) : [];
      const pieces = holding.machine ? [] : gaps(holding.step.row.pauses ?? [], work);
      const moment = work.to === work.from ? [{ from: work.to - 1, to: work.to }] : [];
      for (const { from, to } of [...setups, ...pieces, ...moment]) {
        const first = firstWhere(periods, (period) => period.to > from);
        const after = firstWhere(periods, (period) => period.from >= to);
        for (const day of days.slice(first, Math.max(after, first + 1)))
          if (day.holdings.at(-1) !== holding) day.holdings.push(holding);
      }
    }
    return days.filter(({ holdings }) => holdings.length > 0);
  });
  return lists.sort((a, b) => a.period.from - b.period.from);
});
