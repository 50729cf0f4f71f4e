// The forms of the changes to an operation, an order and the plant.

/** @import { Order, Plan, Step } from "../../model/plan.js" */
/** @import { Fields } from "../dialog.js" */
/** @import { Child } from "../html.js" */
import { addChanges, currentEdits } from "../../actions/edits.js";
import * as changes from "../../model/changes.js";
import { DAY, HOUR } from "../../model/clock.js";
import { nowOf } from "../../model/edits.js";
import { stepName } from "../../model/plan.js";
import { state } from "../../store.js";
import { useState } from "../../vendor/hooks.js";
import { h } from "../../vendor/preact.js";
import { action, dropDown, field } from "../controls.js";
import { closeDialog, modal } from "../dialog.js";
import { tags } from "../html.js";
import {
  BACKWARDS,
  choiceField,
  dueFields,
  dueOf,
  dueText,
  lengthField,
  lengthOf,
  momentField,
  momentOf,
  spanFields,
  spanOf,
} from "./fields.js";
import { NewOrder } from "./new-order.js";

const { input, p } = tags;

const ADD = "Add to the changes";
/** In seconds: what the forms begin with. */
const [USUAL_DOWNTIME, SHIFT_BEGINS, SHIFT_ENDS] = [4 * HOUR, 6 * HOUR, 14 * HOUR];

/** @type {(plan: Plan) => Child} */
export function changeDialog(plan) {
  const [step, order] = [plan.step(state.selection), plan.ordersById.get(state.selection?.order ?? "")];
  switch (state.dialog) {
    case "move":
      return step && move(plan, step);
    case "progress":
      return step && h(Progress, { plan, step });
    case "order":
      return order && changeOrder(plan, order);
    case "down":
      return down(plan);
    case "shift":
      return extraShift(plan);
    case "new-order":
      return h(NewOrder, { plan });
    default:
      return null;
  }
}

/** @type {(plan: Plan, step: Step) => Child} */
function placeField(plan, step) {
  const places = changes.placesOf(plan, step);
  return (
    places.length > 1 &&
    choiceField(
      "On",
      "place",
      places.map((place, index) => [String(index), changes.placeName(place)]),
    )
  );
}

/** @type {(plan: Plan, step: Step, fields: Fields) => changes.Place} */
function placeOf(plan, step, fields) {
  const places = changes.placesOf(plan, step);
  return places[Number(fields("place"))] ?? places[0];
}

/** @type {(plan: Plan, step: Step) => Child} */
function move(plan, step) {
  const { clock } = plan;
  /** @param {Fields} fields */
  const onSend = (fields) =>
    addChanges(changes.pin(clock, step, momentOf(clock, fields("start")), placeOf(plan, step, fields)));
  return modal(
    { title: `Move ${stepName(step)}`, verb: "Pin it there", onSend },
    momentField(clock, "Start", "start", step.row.start),
    placeField(plan, step),
    p({ class: "muted" }, "The replan keeps pinned work where it is, and fits the rest around it."),
  );
}

/** @param {{ plan: Plan, step: Step }} props */
function Progress({ plan, step }) {
  const { clock } = plan;
  const [stage, setStage] = useState("finished");
  /** @param {Fields} fields */
  function onSend(fields) {
    if (stage === "waiting") return addChanges(changes.progress(clock, step, { started: false }));
    const { mode, assigned } = placeOf(plan, step, fields);
    const start = momentOf(clock, fields("from"));
    if (stage === "started") {
      const remaining = fields("remaining") ? lengthOf(clock, fields("remaining")) : undefined;
      return addChanges(changes.progress(clock, step, { start, remaining, mode, assigned }));
    }
    const end = momentOf(clock, fields("to"));
    if (clock.tickOf(end) < clock.tickOf(start)) return BACKWARDS;
    return addChanges(changes.progress(clock, step, { start, end, mode, assigned }));
  }
  return modal(
    { title: `Progress of ${stepName(step)}`, verb: ADD, onSend },
    field(
      "It is",
      dropDown(
        [
          ["finished", "Finished"],
          ["started", "Under way"],
          ["waiting", "Not begun"],
        ],
        stage,
        setStage,
      ),
    ),
    stage !== "waiting" && momentField(clock, "Began", "from", step.row.start),
    stage === "finished" && momentField(clock, "Ended", "to", step.row.end),
    stage === "started" && lengthField(clock, "Work left, if known", "remaining", false),
    stage !== "waiting" && placeField(plan, step),
  );
}

/** @type {(plan: Plan, order: Order) => Child} */
function changeOrder({ clock }, order) {
  const weight = order.given?.weight ?? 1;
  /** @param {Fields} fields */
  function onSend(fields) {
    const due = dueOf(clock, fields);
    const list = [
      ...(String(due ?? "") === dueText(clock, order.due) ? [] : [changes.dueDate(clock, order, due)]),
      ...(Number(fields("weight")) === weight ? [] : [changes.weight(order, Number(fields("weight")))]),
    ];
    return list.length > 0 ? addChanges(...list) : closeDialog();
  }
  return modal(
    {
      title: `Change ${order.id}`,
      verb: ADD,
      onSend,
      others: action("Take it out of the plan", () => addChanges(changes.removal(order))),
    },
    dueFields(clock, order.due),
    field("Weight", input({ type: "number", name: "weight", min: 0, defaultValue: String(weight), required: true })),
    p({ class: "muted" }, "An order of weight 3 counts three times in the lateness."),
  );
}

/** @type {(plan: Plan) => Child} */
function down(plan) {
  const { clock, resources } = plan;
  const now = nowOf(plan, currentEdits());
  /** @param {Fields} fields */
  function onSend(fields) {
    const [span, resource] = [spanOf(clock, fields), resources[Number(fields("resource"))]?.id ?? ""];
    return span ? addChanges(changes.downtime(clock, resource, span, fields("is") !== "up")) : BACKWARDS;
  }
  const selected = resources.findIndex(({ id }) => id === state.selection?.resource);
  return modal(
    { title: "Mark a machine down", verb: ADD, onSend },
    choiceField(
      "Resource",
      "resource",
      resources.map(({ id }, index) => [String(index), id]),
      String(selected),
    ),
    resources.some(({ down }) => down.length > 0) &&
      choiceField("It is", "is", [
        ["down", "Down"],
        ["up", "Working again"],
      ]),
    spanFields(clock, now, now + Math.ceil(clock.unit ? USUAL_DOWNTIME / clock.unit : 1)),
  );
}

/** @type {(plan: Plan) => Child} */
function extraShift(plan) {
  const { clock, request, resources } = plan;
  const calendars = (request.problem.calendars ?? []).map(({ id }) => id);
  const now = nowOf(plan, currentEdits());
  const days = clock.periods(DAY, { from: now, to: now + (7 * DAY) / clock.unit });
  const saturday = days.find(({ from }) => clock.dateParts(from)[0] === "Sat")?.from ?? now;
  /** @param {Fields} fields */
  function onSend(fields) {
    const span = spanOf(clock, fields);
    const chosen = calendars.filter((_, index) => [String(index), ""].includes(fields("calendar")));
    return span ? addChanges(changes.extraShift(clock, chosen, span)) : BACKWARDS;
  }
  /** @param {string} id */
  const users = (id) => resources.flatMap((resource) => (resource.calendar === id ? resource.id : [])).join(", ");
  return modal(
    { title: "Add a shift", verb: ADD, onSend },
    spanFields(clock, saturday + SHIFT_BEGINS / clock.unit, saturday + SHIFT_ENDS / clock.unit),
    calendars.length > 1 &&
      choiceField("For", "calendar", [
        ["", "Everyone"],
        ...calendars.map((id, index) => [String(index), `${id}: ${users(id)}`.slice(0, 80)]),
      ]),
  );
}
