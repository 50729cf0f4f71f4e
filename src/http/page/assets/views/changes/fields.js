// Fields for instants and lengths, which are dates and minutes where the plan has them, and else ticks.

/** @import { Clock } from "../../model/clock.js" */
/** @import { GivenSpan, Moment } from "../../types.js" */
/** @import { Fields } from "../dialog.js" */
/** @import { Child } from "../html.js" */
import { MINUTE } from "../../model/clock.js";
import { field } from "../controls.js";
import { tags } from "../html.js";

const { div, input, option, select } = tags;

/** @type {(clock: Clock, tick: number | undefined) => string} */
export const momentText = (clock, tick) =>
  tick === undefined ? "" : clock.hasDates ? clock.local(tick) : String(tick);

/** @type {(clock: Clock, text: string) => Moment} */
export const momentOf = (clock, text) => (clock.hasDates ? text : Number(text));

/** @type {(clock: Clock) => object} */
export const momentKind = (clock) => ({ type: clock.hasDates ? "datetime-local" : "number" });

/** @type {(clock: Clock, title: string, name: string, tick: number) => Child} */
export const momentField = (clock, title, name, tick) =>
  field(title, input({ ...momentKind(clock), name, defaultValue: momentText(clock, tick), required: true }));

/** @type {(clock: Clock, from: number, to: number) => Child} */
export const spanFields = (clock, from, to) =>
  div({ class: "pair" }, momentField(clock, "From", "from", from), momentField(clock, "To", "to", to));

/** @type {(clock: Clock, fields: Fields) => GivenSpan | null} Null where it ends before it begins. */
export function spanOf(clock, fields) {
  const [from, to] = [momentOf(clock, fields("from")), momentOf(clock, fields("to"))];
  return clock.tickOf(from) < clock.tickOf(to) ? { from, to } : null;
}

export const BACKWARDS = "The end must come after the start.";

/**
 * A due date needs no time of day: it is then the day's end.
 * @type {(clock: Clock, due: number | undefined) => Child}
 */
export function dueFields(clock, due) {
  if (!clock.hasDates)
    return field("Due", input({ type: "number", name: "due", defaultValue: momentText(clock, due) }));
  const [date = "", time = ""] = dueText(clock, due).split("T");
  return div(
    { class: "pair" },
    field("Due date", input({ type: "date", name: "due", defaultValue: date })),
    field("At (or by the day’s end)", input({ type: "time", name: "due-time", defaultValue: time })),
  );
}

/** @type {(clock: Clock, due: number | undefined) => string} */
export const dueText = (clock, due) =>
  due !== undefined && clock.isMidnight(due) ? clock.local(due - 1).slice(0, 10) : momentText(clock, due);

/** @type {(clock: Clock, fields: Fields) => Moment | null} */
export const dueOf = (clock, fields) =>
  fields("due") ? momentOf(clock, [fields("due"), fields("due-time")].filter(Boolean).join("T")) : null;

/** @type {(clock: Clock, title: string, name: string, required: boolean) => Child} */
export const lengthField = (clock, title, name, required) =>
  field(clock.unit ? `${title} (min)` : title, input({ type: "number", min: 1, name, required }));

/** @type {(clock: Clock, text: string) => number} In ticks. */
export const lengthOf = (clock, text) => Math.ceil(clock.unit ? (Number(text) * MINUTE) / clock.unit : Number(text));

/**
 * A drop-down that keeps its own choice.
 * @type {(title: string, name: string, choices: string[][], first?: string) => Child}
 */
export const choiceField = (title, name, choices, first) =>
  field(
    title,
    select(
      { name },
      choices.map(([value, text = value]) => option({ value, selected: value === first }, text)),
    ),
  );
