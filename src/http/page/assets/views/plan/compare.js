// A replan beside its parent.

/** @import { Clock } from "../../model/clock.js" */
/** @import { Move, OrderChange } from "../../model/comparison.js" */
/** @import { Plan, Step } from "../../model/plan.js" */
/** @import { Child } from "../html.js" */
/** @import { TabProps } from "./page.js" */
import { select } from "../../actions/plan.js";
import { compare } from "../../model/comparison.js";
import { figuresOf } from "../../model/figures.js";
import { heldNames, isLate, stepName } from "../../model/plan.js";
import { planName } from "../../model/status.js";
import { counted, number } from "../../model/words.js";
import { state } from "../../store.js";
import { useMemo } from "../../vendor/hooks.js";
import { action } from "../controls.js";
import { tags } from "../html.js";
import { sortable } from "../table.js";
import { punctuality } from "./facts.js";
import { orderLink } from "./orders.js";

const { a, div, h2, p, span, table, tbody, td, th, thead, tr } = tags;

/** @param {TabProps} props */
export function CompareTab({ plan }) {
  const parent = state.parent === "gone" ? null : state.parent;
  const before = parent?.plan;
  const changes = useMemo(() => before && compare(before, plan), [before, plan]);
  if (!parent || !before || !changes) {
    const note = state.parent === "gone" ? "The plan that this one came from was deleted or has expired." : "Loading…";
    return p({ class: "prose muted" }, note);
  }
  const { orders, moves } = changes;
  const [later, earlier] = [1, -1].map((sign) => orders.filter(({ shift }) => sign * shift > 0).length);
  const elsewhere = moves.filter(({ isElsewhere }) => isElsewhere).length;
  return div(
    { class: "scrolls prose compare", role: "region", "aria-label": "Comparison", tabIndex: 0 },
    h2("Beside ", a({ href: `#${parent.job.id}` }, planName(parent.job))),
    figureTable(before, plan),
    h2(`Orders: ${number(later ?? 0)} later, ${number(earlier ?? 0)} earlier`),
    orders.length > 0 && orderTable(before, plan, orders),
    h2(`${counted(moves.length, "operation")} moved, ${number(elsewhere)} to another resource`),
    moves.length > 0 && moveTable(plan.clock, moves),
  );
}

/** @type {(difference: number, amount: (value: number) => string, words?: [string, string]) => Child} */
function change(difference, amount, [more, less] = ["more", "less"]) {
  if (difference === 0) return span({ class: "muted" }, "The same");
  return span(
    { class: difference > 0 ? "bad" : "good" },
    `${amount(Math.abs(difference))} ${difference > 0 ? more : less}`,
  );
}

/** @type {(clock: Clock, shift: number) => Child} */
const delay = (clock, shift) => change(shift, (ticks) => clock.length(ticks), ["later", "earlier"]);

/** @type {(parent: Plan, plan: Plan) => Child} */
function figureTable(parent, plan) {
  const [before, after] = [figuresOf(parent), figuresOf(plan)];
  const rows = [...new Map([...after, ...before].map((figure) => [figure.name, figure])).values()].map(
    ({ name, amount }) => {
      const [old, now] = [before, after].map((figures) => figures.find((figure) => figure.name === name));
      const difference = (now?.value ?? 0) - (old?.value ?? 0);
      const words = name === "All done" ? delay(plan.clock, difference) : change(difference, amount);
      return tr(th({ scope: "row" }, name), td(old?.text ?? "0"), td(now?.text ?? "0"), td(words));
    },
  );
  return table(
    { class: "grid" },
    thead(tr(["Figure", "Before", "Now", "Change"].map((name) => th({ scope: "col" }, name)))),
    tbody(rows),
  );
}

/** @type {(parent: Plan, plan: Plan, items: OrderChange[]) => Child} */
function orderTable(parent, plan, items) {
  const { clock } = plan;
  return sortable({
    name: "Orders that changed",
    items,
    columns: [
      { name: "Order", key: ({ id }) => id, cell: ({ id, after }) => (after ? orderLink(id) : id) },
      {
        name: "Change",
        key: ({ shift }) => shift,
        cell: ({ before, after, shift }) => (!before ? "New" : !after ? "Not in this plan" : delay(clock, shift)),
      },
      {
        name: "Ended before",
        key: ({ before }) => before?.end ?? 0,
        cell: ({ before }) => before && clock.instant(before.end),
      },
      { name: "Ends now", key: ({ after }) => after?.end ?? 0, cell: ({ after }) => after && clock.instant(after.end) },
      { name: "Was", cell: ({ before }) => before && punctuality(parent, before) },
      {
        name: "Is",
        key: ({ after }) => after?.tardiness ?? 0,
        cell: ({ after }) => after && span({ class: isLate(after) ? "bad" : "" }, punctuality(plan, after)),
      },
    ],
  });
}

/** @type {(clock: Clock, items: Move[]) => Child} */
function moveTable(clock, items) {
  /** @param {Step} step */
  const place = (step) => `${clock.instant(step.row.start)} · ${heldNames(step) || "Outside"}`;
  /** @param {Step} step */
  function showInChart({ row: { order, operation } }) {
    select({ order, operation });
    location.hash = `${state.route.id}/chart`;
  }
  return sortable({
    name: "Operations that moved",
    items,
    columns: [
      {
        name: "Operation",
        key: ({ after }) => stepName(after),
        cell: ({ after }) => action(stepName(after), () => showInChart(after), { class: "link" }),
      },
      {
        name: "Change",
        key: ({ shift }) => shift,
        cell: ({ shift, isElsewhere }) =>
          span(shift !== 0 && delay(clock, shift), isElsewhere && (shift ? ", elsewhere" : "Elsewhere")),
      },
      { name: "Before", key: ({ before }) => before.row.start, cell: ({ before }) => place(before) },
      { name: "Now", key: ({ after }) => after.row.start, cell: ({ after }) => place(after) },
    ],
  });
}
