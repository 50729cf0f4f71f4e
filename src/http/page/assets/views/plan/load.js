// The load of each resource on each day.

/** @import { Clock } from "../../model/clock.js" */
/** @import { Load } from "../../model/load.js" */
/** @import { Child } from "../html.js" */
/** @import { TabProps } from "./page.js" */
import { loadsOf, periodsOf, share } from "../../model/load.js";
import { useState } from "../../vendor/hooks.js";
import { action, joined } from "../controls.js";
import { tags } from "../html.js";
import { sortable } from "../table.js";

const { div, p, small, span, strong } = tags;

const DAYS_AT_ONCE = 14;
/** From this share on, a day counts as full. */
const FULL = 0.9;

/** @param {TabProps} props */
export function LoadTab({ plan }) {
  const [first, setFirst] = useState(0);
  const [items, { clock }] = [loadsOf(plan), plan];
  const days = [...periodsOf(plan).entries()].filter(([day]) => items.some(({ loads }) => loads[day]?.open));
  /** @type {(name: string, of: (item: (typeof items)[number]) => Load | undefined) => import("../table.js").Column<(typeof items)[number]>} */
  const column = (name, of) => ({
    name,
    class: "load",
    cell: (item) => cell(clock, of(item)),
    key: (item) => -share(of(item) ?? item.whole),
  });
  return [
    div(
      { class: "line tools" },
      p(
        { class: "muted grows" },
        "Work ",
        span({ class: "swatch work" }),
        " and setups ",
        span({ class: "swatch setup" }),
        " as a share of the open time at full capacity. The bottleneck comes first.",
      ),
      days.length > DAYS_AT_ONCE &&
        joined(
          "Days",
          action("Earlier", () => setFirst(first - DAYS_AT_ONCE), { disabled: first <= 0 }),
          action("Later", () => setFirst(first + DAYS_AT_ONCE), { disabled: first + DAYS_AT_ONCE >= days.length }),
        ),
    ),
    sortable({
      name: "Load",
      items,
      columns: [
        { name: "Resource", key: ({ resource }) => resource.id, cell: ({ resource }) => resource.id },
        column("Whole plan", ({ whole }) => whole),
        ...days.slice(first, first + DAYS_AT_ONCE).map(([day, { name }]) => column(name, ({ loads }) => loads[day])),
      ],
    }),
  ];
}

/** @type {(clock: Clock, load: Load | undefined) => Child} */
function cell(clock, load) {
  if (!load?.open) return small("Closed");
  const { work, setup, open } = load;
  /** @type {(part: string, ticks: number) => Child} */
  const bar = (part, ticks) => span({ class: part, style: { width: `${(100 * ticks) / open}%` } });
  return div(
    { title: `${clock.hours(work)} of work and ${clock.hours(setup)} of setups in ${clock.hours(open)}` },
    strong({ class: share(load) >= FULL ? "bad" : "" }, `${Math.round(100 * share(load))} %`),
    small(clock.hours(work + setup)),
    div({ class: "gauge" }, bar("work", work), bar("setup", setup)),
  );
}
