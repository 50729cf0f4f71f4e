// A list for each resource and day, to be read on the page or printed.

/** @import { Column } from "../../model/columns.js" */
/** @import { DispatchList } from "../../model/dispatch.js" */
/** @import { Holding } from "../../model/holdings.js" */
/** @import { Plan } from "../../model/plan.js" */
/** @import { Child } from "../html.js" */
/** @import { TabProps } from "./page.js" */
import { currentEdits } from "../../actions/edits.js";
import { columnsOf } from "../../model/columns.js";
import { dispatchListsOf } from "../../model/dispatch.js";
import { nowOf } from "../../model/edits.js";
import { workOf } from "../../model/holdings.js";
import { isLate } from "../../model/plan.js";
import { planName } from "../../model/status.js";
import { counted } from "../../model/words.js";
import { useState } from "../../vendor/hooks.js";
import { action, checkbox, dropDown } from "../controls.js";
import { tags } from "../html.js";

const { div, h2, label, p, section, small, span, strong, table, tbody, td, th, thead, tr } = tags;

const ALL = "all";
/** More rows than these are not for paper. */
const MOST_ROWS = 3000;
const USUAL_COLUMNS = 4;
const MOST_COLUMNS = 12;

/** @param {TabProps} props */
export function DispatchTab({ plan, shown }) {
  const [all, carried] = [dispatchListsOf(plan), columnsOf(plan).slice(0, MOST_COLUMNS)];
  const now = nowOf(plan, currentEdits());
  const [day, setDay] = useState(String((all.find(({ period }) => period.to > now) ?? all[0])?.period.from));
  const [place, setPlace] = useState(ALL);
  const [wanted, setWanted] = useState(carried.slice(0, USUAL_COLUMNS).map(({ name }) => name));

  /** @param {DispatchList} list */
  const placeOf = ({ station }) => (station.resource ? `on ${station.resource.id}` : "outside");
  const days = new Map(all.map(({ period }) => [String(period.from), period.name]));
  const places = new Map(all.map((list) => [placeOf(list), list.station.title]));
  const shownDay = days.has(day) ? day : ALL;
  const chosen = all.filter(
    (list) => [ALL, String(list.period.from)].includes(shownDay) && [ALL, placeOf(list)].includes(place),
  );
  let rows = 0;
  const lists = chosen.filter(({ holdings }, index) => (rows += holdings.length) <= MOST_ROWS || index === 0);
  const columns = carried.filter(({ name }) => wanted.includes(name));
  return [
    div(
      { class: "line tools" },
      label({ class: "inline" }, span("Day"), dropDown([[ALL, "All days"], ...days], shownDay, setDay)),
      label({ class: "inline" }, span("Resource"), dropDown([[ALL, "All resources"], ...places], place, setPlace)),
      div(
        { class: "line grows", role: "group", "aria-label": "Columns" },
        carried.map(({ name }) =>
          checkbox(name, wanted.includes(name), (is) =>
            setWanted(is ? [...wanted, name] : wanted.filter((other) => other !== name)),
          ),
        ),
      ),
      action(`Print ${counted(lists.length, "list")}`, () => print(), {
        class: "primary",
        disabled: lists.length === 0,
      }),
    ),
    div(
      { class: "scrolls prose", role: "region", "aria-label": "Dispatch lists", tabIndex: 0 },
      lists.length === 0 && p({ class: "muted" }, "There is no work there on that day."),
      lists.length < chosen.length &&
        p(
          { class: "bad" },
          `These are the first of ${counted(chosen.length, "list")}. Choose a day or a resource for the rest.`,
        ),
      lists.map((list) => dispatchList({ plan, name: planName(shown.job), columns }, list)),
    ),
  ];
}

/** @typedef {{ plan: Plan, name: string, columns: Column[] }} Form */

/**
 * Its title is in the table's head, which is printed again on each page.
 * @type {(form: Form, list: DispatchList) => Child}
 */
function dispatchList(form, list) {
  const { plan, name, columns } = form;
  const { station, period, holdings } = list;
  const date = plan.clock.hasDates ? `${period.name} ${plan.clock.dateParts(period.from)[3]}` : period.name;
  const hasDues = holdings.some(({ step }) => step.order.due !== undefined);
  const names = [
    "Start",
    "End",
    "Order",
    "Step",
    ...columns.map(({ name }) => name),
    ...(hasDues ? ["Due"] : []),
    "Notes",
    "Done",
  ];
  return section(
    { class: "dispatch" },
    table(
      { class: "grid" },
      thead(
        tr(
          td(
            { colSpan: names.length },
            div(
              { class: "line" },
              h2({ class: "grows" }, `${station.title} · ${date}`),
              span(`Dispatch list · ${name}`),
            ),
          ),
        ),
        tr(names.map((name) => th({ scope: "col" }, name))),
      ),
      tbody(holdings.map((holding) => entry(form, list, holding, hasDues))),
    ),
  );
}

/** @type {(form: Form, list: DispatchList, holding: Holding, hasDues: boolean) => Child} */
function entry({ plan: { clock }, columns }, { period, station }, holding, hasDues) {
  const { step, setup, machine } = holding;
  const { row, order } = step;
  const { from, to } = workOf(holding);
  /** @param {number} tick */
  const isToday = (tick) => !clock.hasDates || (period.from <= tick && tick <= period.to && period.isDay);
  /** @param {number} tick */
  const otherDay = (tick) => !isToday(tick) && small(clock.day(tick));
  const others = Object.keys(row.demands).filter((id) => id !== station.resource?.id);
  const remarks = [
    machine
      ? `Set up ${machine}${row.family ? ` for ${row.family}` : ""}`
      : setup &&
        `Set up from ${isToday(setup.from) ? clock.time(setup.from) : clock.instant(setup.from)}${row.family ? ` for ${row.family}` : ""}`,
    !machine && others.length > 0 && `With ${others.join(", ")}`,
    step.progress === "started" ? "Under way" : from < period.from && "Continued",
  ];
  return tr(
    td(strong(clock.time(from)), otherDay(from)),
    td(clock.time(to), otherDay(to)),
    th({ scope: "row" }, row.order),
    td(row.operation),
    columns.map(({ ofStep }) => td({ class: "text" }, ofStep(step))),
    hasDues && td(order.due !== undefined && clock.limit(order.due), isLate(order) && small({ class: "bad" }, "Late")),
    td({ class: "text remarks" }, small(remarks.filter(Boolean).join(". "))),
    td(span({ class: "box" })),
  );
}
