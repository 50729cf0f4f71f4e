// The list of changes, and the one button that replans.

/** @import { Moment } from "../../types.js" */
/** @import { Child } from "../html.js" */
/** @import { TabProps } from "../plan/page.js" */
import { changeEdits, currentEdits, redo, removeChange, replan, undo } from "../../actions/edits.js";
import { nowOf } from "../../model/edits.js";
import { GOALS } from "../../model/goals.js";
import { state, update } from "../../store.js";
import { h } from "../../vendor/preact.js";
import { Committed, action, checkbox, dropDown, field } from "../controls.js";
import { tags } from "../html.js";
import { momentKind, momentOf, momentText } from "./fields.js";

const { details, div, h2, li, ol, p, section, span, summary } = tags;

/** @param {TabProps} props */
export function EditsPanel({ plan, shown }) {
  const [edits, { clock }] = [currentEdits(), plan];
  const isSending = state.busy.includes("replan");
  /** @type {(title: string, tick: number | undefined, onSet: (moment: Moment | null) => void) => Child} */
  function moment(title, tick, onSet) {
    /** @param {string} text */
    const onCommit = (text) => onSet(text ? momentOf(clock, text) : null);
    return field(title, h(Committed, { value: momentText(clock, tick), onCommit, more: momentKind(clock) }));
  }
  const frozen = edits.freezeUntil === null ? undefined : clock.tickOf(edits.freezeUntil);
  return section(
    { class: "card edits", "aria-labelledby": "edits-title" },
    div(
      { class: "line" },
      h2({ id: "edits-title", class: "grows" }, "Changes"),
      action("Undo", undo, { disabled: edits.past.length === 0 }),
      action("Redo", redo, { disabled: edits.future.length === 0 }),
      action("×", () => update({ showsEdits: false }), { class: "quiet", "aria-label": "Close the changes" }),
    ),
    edits.list.length === 0 && p({ class: "muted" }, "None yet. Drag a bar, or select one to report on it."),
    ol(
      edits.list.map((change) =>
        li(
          { key: change.about },
          span(change.text),
          action("×", () => removeChange(change), { class: "quiet", "aria-label": `Remove: ${change.text}` }),
        ),
      ),
    ),
    details(
      summary("How to replan"),
      checkbox("Work before now ran as planned", edits.ranAsPlanned, (ranAsPlanned) => changeEdits({ ranAsPlanned })),
      moment("Move nothing before", frozen, (freezeUntil) => changeEdits({ freezeUntil })),
      field(
        "Goal",
        dropDown([["", "The same"], ...GOALS], edits.objective, (objective) => changeEdits({ objective })),
      ),
      field(
        "Seconds to search",
        h(Committed, {
          value: String(edits.seconds ?? ""),
          onCommit: (text) => changeEdits({ seconds: Number(text) || null }),
          more: { type: "number", min: 0.1, step: "any", placeholder: "The same" },
        }),
      ),
    ),
    div(
      { class: "line send" },
      moment("Now", nowOf(plan, edits), (now) => changeEdits({ now })),
      action(isSending ? "Sending…" : "Replan", () => replan(shown.job, plan), {
        class: "primary",
        "aria-disabled": isSending,
      }),
    ),
  );
}
