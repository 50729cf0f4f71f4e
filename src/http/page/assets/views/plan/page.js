// A plan: its headline, a tab for each way of looking at it, and a side panel for the selection and the changes.

/** @import { Plan } from "../../model/plan.js" */
/** @import { Shown } from "../../store.js" */
/** @import { Child } from "../html.js" */
import { currentEdits, redo, undo } from "../../actions/edits.js";
import { hasEnded } from "../../model/status.js";
import { state, update } from "../../store.js";
import { useEffect } from "../../vendor/hooks.js";
import { h } from "../../vendor/preact.js";
import { changeDialog } from "../changes/dialogs.js";
import { EditsPanel } from "../changes/panel.js";
import { action } from "../controls.js";
import { tags } from "../html.js";
import { messageList, notes } from "../messages.js";
import { ChartTab } from "./chart.js";
import { CompareTab } from "./compare.js";
import { DispatchTab } from "./dispatch.js";
import { heading, planDialog } from "./heading.js";
import { LoadTab } from "./load.js";
import { NotesTab, warningsOf } from "./notes.js";
import { OrdersTab } from "./orders.js";
import { selectionPanel } from "./selection.js";
import { StockTab } from "./stock.js";

const { a, aside, div, h1, nav, p, section } = tags;

/** @typedef {{ shown: Shown, plan: Plan }} TabProps */

export function PlanPage() {
  useEffect(takeShortcuts, []);
  const { shown } = state;
  if (shown === "gone") {
    return section(
      { class: "card lone" },
      h1("This plan is not here"),
      p("It was deleted or has expired, or it belongs to another key. A plan that is kept does not expire."),
      p(a({ href: "#" }, "Go to the plans")),
    );
  }
  if (!shown) return p({ class: "lone muted" }, "Loading the plan…");
  const { plan } = shown;
  return div(
    { class: "plan" },
    heading(shown),
    plan ? workspace({ shown, plan }) : withoutPlan(shown),
    planDialog(shown.job),
    plan && changeDialog(plan),
  );
}

/** @param {Shown} shown */
function withoutPlan(shown) {
  const { job, request, schedule } = shown;
  if (!request) return p({ class: "muted" }, "Loading the plan…");
  if (!hasEnded(job)) return null;
  const back = job.parent
    ? a({ href: `#${job.parent}` }, "Back to the last plan and your changes")
    : a({ href: state.draft ? "#new" : "#" }, state.draft ? "Back to the file" : "Go to the plans");
  return section({ class: "card outcome" }, messageList(schedule?.conflict ?? []), notes(warningsOf(shown)), p(back));
}

/** @param {TabProps} props */
function workspace(props) {
  const { shown, plan } = props;
  const { problem } = plan.request;
  const noteCount = warningsOf(shown).length;
  const tabs = [
    { id: "chart", name: "Chart", view: null },
    { id: "orders", name: "Orders", view: OrdersTab },
    { id: "load", name: "Load", view: LoadTab },
    ...(problem.materials?.length ? [{ id: "stock", name: "Stock", view: StockTab }] : []),
    ...(shown.job.parent ? [{ id: "compare", name: "Compare", view: CompareTab }] : []),
    { id: "dispatch", name: "Dispatch lists", view: DispatchTab },
    { id: "notes", name: noteCount > 0 ? `Notes (${noteCount})` : "Notes", view: NotesTab },
  ];
  const { id: current = "chart", view = null } = tabs.find(({ id }) => id === state.route.tab) ?? {};
  const selected = selectionPanel(plan);
  return [
    div(
      { class: "line tabs" },
      nav(
        { class: "grows", "aria-label": "Views of the plan" },
        tabs.map(({ id, name }) =>
          a({ href: `#${shown.job.id}/${id}`, "aria-current": id === current && "page" }, name),
        ),
      ),
      changeButtons(plan),
    ),
    div(
      { class: "workspace" },
      // The chart is only hidden, so that it keeps its zoom and its place.
      div({ class: "card tab", hidden: view !== null }, h(ChartTab, props)),
      view && div({ class: "card tab", key: current }, h(view, props)),
      (selected || state.showsEdits) &&
        aside({ "aria-label": "Selection and changes" }, selected, state.showsEdits && h(EditsPanel, props)),
    ),
  ];
}

/** @type {(plan: Plan) => Child} */
function changeButtons({ resources, request }) {
  const count = currentEdits().list.length;
  return div(
    { class: "buttons" },
    resources.length > 0 && action("Machine down", () => update({ dialog: "down" })),
    Boolean(request.problem.calendars?.length) && action("Extra shift", () => update({ dialog: "shift" })),
    action("New order", () => update({ dialog: "new-order" })),
    action(`Changes (${count})`, () => update({ showsEdits: !state.showsEdits }), {
      "aria-expanded": state.showsEdits,
    }),
  );
}

function takeShortcuts() {
  /** @param {KeyboardEvent} event */
  function onKey(event) {
    const { key, ctrlKey, metaKey, shiftKey, target } = event;
    if (state.dialog || (target instanceof HTMLInputElement && target.type !== "checkbox")) return;
    const isCommand = ctrlKey || metaKey;
    if (isCommand && key.toLowerCase() === "z") (shiftKey ? redo : undo)();
    else if (isCommand && key === "y") redo();
    else if (key === "/") [...document.querySelectorAll("input")].findLast(({ type }) => type === "search")?.focus();
    else return;
    event.preventDefault();
  }
  addEventListener("keydown", onKey);
  return () => removeEventListener("keydown", onKey);
}
