// How a file was read, before it is scheduled.

/** @import { Draft } from "../../model/draft.js" */
/** @import { Message } from "../../types.js" */
/** @import { Child } from "../html.js" */
import { choose, read, schedule } from "../../actions/draft.js";
import { optionsOf } from "../../model/draft.js";
import { counted } from "../../model/words.js";
import { state } from "../../store.js";
import { h } from "../../vendor/preact.js";
import { action } from "../controls.js";
import { tags } from "../html.js";
import { messageList, notes } from "../messages.js";
import { filePicker } from "./picker.js";
import { settings } from "./settings.js";
import { Sheets, showCell } from "./sheets.js";

const { code, div, h1, h2, p, section } = tags;

/** Options that list pairs, to which an answer adds one. */
const LISTS = ["capacity", "columns"];

export function FilePage() {
  const { draft } = state;
  if (!draft) return null;
  const { preview, files, isReading } = draft;
  const isSending = state.busy.includes("schedule");
  return div(
    { class: "file", "aria-busy": isReading },
    div(
      { class: "line" },
      div(
        { class: "grows" },
        h1(files.map(({ name }) => name).join(", ")),
        p({ class: "muted", role: "status" }, outcome(draft)),
      ),
      !preview && !isReading && action("Read it again", read),
      filePicker("button", "Other files"),
      action(isSending ? "Sending…" : "Schedule", schedule, { class: "primary", "aria-disabled": isSending }),
    ),
    preview?.errors.length ? faults(draft, preview.errors) : null,
    draft.own && settings(draft),
    preview?.sheets.length ? h(Sheets, { draft, preview }) : null,
    preview?.warnings.length ? section({ class: "card" }, notes(preview.warnings, true)) : null,
  );
}

/** @param {Draft} draft */
function outcome({ isReading, preview }) {
  if (isReading) return "Reading…";
  if (!preview?.summary || preview.errors.length > 0) return "Not ready to be scheduled.";
  const { orders, operations, resources } = preview.summary;
  return `Read as ${counted(orders, "order")}, ${counted(operations, "operation")} and ${counted(resources, "resource")}.`;
}

/** @type {(draft: Draft, errors: Message[]) => Child} */
const faults = (draft, errors) =>
  section(
    { id: "faults", class: "card refusal", role: "alert", tabIndex: -1 },
    h2("This must be settled first"),
    messageList(errors, (fault) => [
      fault.row && fault.column && action(`${fault.column}${fault.row}`, () => showCell(fault), { class: "cell" }),
      ...withAnswers(draft, fault),
      fault.pointer && !fault.row && code(fault.pointer),
    ]),
  );

/**
 * The message, with a button in place of each flag that would settle it.
 * @type {(draft: Draft, fault: Message) => Child[]}
 */
function withAnswers(draft, { message, choices = [] }) {
  let rest = message;
  const parts = choices.flatMap(({ option, value, mention }) => {
    const at = rest.includes(mention) ? rest.indexOf(mention) : rest.length;
    const before = rest.slice(0, at);
    rest = rest.slice(at + mention.length);
    const earlier = LISTS.includes(option) && optionsOf(draft)[option];
    const answer = () => choose({ [option]: earlier ? `${earlier},${value}` : value });
    return [before, action("Use this", answer, { "aria-label": `Use this: ${value}` })];
  });
  return [...parts, rest];
}
