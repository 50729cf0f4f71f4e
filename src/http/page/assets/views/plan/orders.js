// Every order in a table that sorts, filters and searches.

/** @import { Order, Plan } from "../../model/plan.js" */
/** @import { Column } from "../table.js" */
/** @import { TabProps } from "./page.js" */
import { explain, select } from "../../actions/plan.js";
import { columnsOf } from "../../model/columns.js";
import { isLate } from "../../model/plan.js";
import { find } from "../../model/search.js";
import { counted, number } from "../../model/words.js";
import { state, update } from "../../store.js";
import { useMemo, useState } from "../../vendor/hooks.js";
import { action, dropDown } from "../controls.js";
import { tags } from "../html.js";
import { sortable } from "../table.js";
import { punctuality } from "./facts.js";
import { question } from "./selection.js";

const { div, input, label, span } = tags;

/** @type {Record<string, (order: Order) => boolean>} */
const FILTERS = {
  All: () => true,
  Late: isLate,
  "On time": (order) => order.due !== undefined && !order.rejected && !isLate(order),
  "Left out": (order) => Boolean(order.rejected),
};
/** A column with more values is searched, not filtered. */
const MOST_VALUES = 200;

/** @param {TabProps} props */
export function OrdersTab({ plan }) {
  const [filter, setFilter] = useState("All");
  const [[name, value], setMatch] = useState(["", ""]);
  const carried = columnsOf(plan).find((column) => column.name === name);
  const values = useMemo(
    () => [...new Set(carried ? plan.orders.map(carried.ofOrder) : [])].filter(Boolean).sort(),
    [carried],
  );
  const items = useMemo(() => {
    const found = find(plan, state.search);
    const hits = found && new Set([found.exact?.order, ...found.steps.map(({ order }) => order.id)]);
    /** @param {Order} order */
    const passes = (order) => FILTERS[filter]?.(order) && (!value || carried?.ofOrder(order) === value);
    const latestFirst = plan.orders.toSorted((a, b) => (b.tardiness ?? 0) - (a.tardiness ?? 0));
    return latestFirst.filter((order) => (!hits || hits.has(order.id)) && passes(order));
  }, [plan, state.search, filter, carried, value]);

  /** @type {(texts: string[]) => [string, string][]} */
  const choices = (texts) => texts.map((text) => [text, text]);
  return [
    div(
      { class: "line tools" },
      input({
        type: "search",
        placeholder: "Search every column",
        "aria-label": "Search the orders",
        value: state.search,
        onInput: (event) => update({ search: event.currentTarget.value }),
      }),
      label({ class: "inline" }, span("Show"), dropDown(choices(Object.keys(FILTERS)), filter, setFilter)),
      columnsOf(plan).length > 0 &&
        label(
          { class: "inline" },
          span("Filter by"),
          dropDown([["", "No column"], ...choices(columnsOf(plan).map(({ name }) => name))], name ?? "", (name) =>
            setMatch([name, ""]),
          ),
        ),
      carried &&
        dropDown(
          [["", "Any"], ...choices(values.slice(0, MOST_VALUES))],
          value ?? "",
          (value) => setMatch([carried.name, value]),
          {
            "aria-label": `${name} is`,
          },
        ),
      span({ class: "muted", role: "status" }, `${number(items.length)} of ${counted(plan.orders.length, "order")}`),
    ),
    sortable({
      name: "Orders",
      items,
      columns: orderColumns(plan),
      isCurrent: ({ id }) => id === state.selection?.order,
    }),
  ];
}

/** @type {(id: string) => import("../html.js").Child} */
export const orderLink = (id) => action(id, () => select({ order: id }), { class: "link" });

/** @type {(plan: Plan) => Column<Order>[]} */
function orderColumns(plan) {
  const { clock } = plan;
  /** @type {(name: string, tick: (order: Order) => number) => Column<Order>} */
  const instant = (name, tick) => ({ name, key: tick, cell: (order) => !order.rejected && clock.instant(tick(order)) });
  /** @type {Column<Order>[]} */
  const dueColumns = [
    {
      name: "Lateness",
      key: ({ due, end }) => end - (due ?? Infinity),
      cell: (order) => span({ class: isLate(order) || order.rejected ? "bad" : "muted" }, punctuality(plan, order)),
    },
    { name: "Due", key: ({ due }) => due ?? Infinity, cell: ({ due }) => due !== undefined && clock.limit(due) },
  ];
  /** @param {Order} order */
  const weight = ({ given }) => given?.weight ?? 1;
  return [
    { name: "Order", key: ({ id }) => id, cell: ({ id }) => orderLink(id) },
    ...(plan.orders.some(({ due, rejected }) => due !== undefined || rejected) ? dueColumns : []),
    instant("Ends", ({ end }) => end),
    { name: "Why", cell: (order) => action(question(order), () => explain(plan, order.id), { class: "link" }) },
    ...columnsOf(plan).map(({ name, ofOrder }) => ({ name, key: ofOrder, cell: ofOrder, class: "text" })),
    instant("Starts", ({ start }) => start),
    { name: "Weight", key: weight, cell: weight, class: "number" },
  ];
}
