// The stock of each material over time.

/** @import { Plan } from "../../model/plan.js" */
/** @import { Stock } from "../../model/stock.js" */
/** @import { Child } from "../html.js" */
/** @import { TabProps } from "./page.js" */
import { DAY, HOUR } from "../../model/clock.js";
import { stocksOf } from "../../model/stock.js";
import { multiples, number, roundStep } from "../../model/words.js";
import { useState } from "../../vendor/hooks.js";
import { tags } from "../html.js";
import { plot } from "./plot.js";

const { div, h2, input, p, section } = tags;

const MATERIALS_AT_ONCE = 20;
const MOST_MARKS = 9;

/** @param {TabProps} props */
export function StockTab({ plan }) {
  const [text, setText] = useState("");
  const stocks = stocksOf(plan).filter(({ id }) => id.toLowerCase().includes(text.trim().toLowerCase()));
  return [
    div(
      { class: "line tools" },
      input({
        type: "search",
        placeholder: "Find a material",
        "aria-label": "Find a material",
        value: text,
        onInput: (event) => setText(event.currentTarget.value),
      }),
      stocks.length > MATERIALS_AT_ONCE &&
        p({ class: "muted" }, `The first ${MATERIALS_AT_ONCE} of ${number(stocks.length)}.`),
    ),
    div(
      { class: "scrolls prose", role: "region", "aria-label": "Stock", tabIndex: 0 },
      stocks.slice(0, MATERIALS_AT_ONCE).map((stock) => material(plan, stock)),
    ),
  ];
}

/** @type {(plan: Plan, stock: Stock) => Child} */
function material({ clock, span }, { id, levels }) {
  const lowest = levels.reduce((low, next) => (next.level < low.level ? next : low));
  const description = `Lowest: ${number(lowest.level)}, from ${clock.instant(lowest.tick)}. In the end: ${number(levels.at(-1)?.level ?? 0)}.`;
  const from = levels[0]?.tick ?? 0;
  const to = Math.max(span.to, from + 1);
  const least = (to - from) / MOST_MARKS;
  const step =
    [HOUR, 2 * HOUR, 6 * HOUR, 12 * HOUR].find((step) => step >= least * clock.unit) ??
    DAY * roundStep(Math.max(1, (least * clock.unit) / DAY));
  const ticks = clock.hasDates
    ? clock.periods(step, { from, to }).map(({ from }) => from)
    : multiples(roundStep(Math.max(1, least)), from, to);
  /** @type {[number, string][]} */
  const marks = ticks
    .filter((tick) => tick >= from)
    .map((tick) => [tick, clock.isMidnight(tick) ? clock.day(tick) : clock.time(tick)]);
  /** @type {[number, number][]} */
  const points = levels.filter(({ tick }) => tick <= to).map(({ tick, level }) => [tick, level]);
  return section(
    h2(id),
    p({ class: "muted" }, description),
    plot({
      description: `Stock of ${id}. ${description}`,
      across: { name: "Time", from, to, marks },
      up: "In stock",
      series: [{ name: id, points }],
      fromZero: true,
    }),
  );
}
