// The notes on the input, and how the search went.

/** @import { Shown } from "../../store.js" */
/** @import { TabProps } from "./page.js" */
import { multiples, number, roundStep } from "../../model/words.js";
import { tags } from "../html.js";
import { messageList } from "../messages.js";
import { timeLimitAndSpent } from "./heading.js";
import { plot } from "./plot.js";

const { div, h2, p } = tags;

const MOST_MARKS = 10;
const LEAST_SECONDS = 0.01;

/** @param {Shown} shown */
export function warningsOf({ job, schedule }) {
  const skipped = (schedule?.skipped ?? []).map(({ id, message }) => ({ message: `${id} is left out. ${message}` }));
  const all = [...(job.warnings ?? []), ...(schedule?.warnings ?? []), ...skipped];
  return [...new Map(all.map((warning) => [warning.message, warning])).values()];
}

/** @param {TabProps} props */
export function NotesTab({ shown }) {
  const warnings = warningsOf(shown);
  return div(
    { class: "scrolls prose", role: "region", "aria-label": "Notes", tabIndex: 0 },
    h2("Notes on the input"),
    warnings.length > 0 ? messageList(warnings) : p({ class: "muted" }, "There are none."),
    h2("How the search went"),
    searchPlot(shown),
  );
}

/** @param {Shown} shown */
function searchPlot(shown) {
  const found = (shown.points ?? []).filter(({ objective }) => typeof objective === "number");
  const last = found.at(-1);
  if (!last) return p({ class: "muted" }, "Nothing was recorded.");
  const to = Math.max(LEAST_SECONDS, last.elapsed_s, timeLimitAndSpent(shown).spent);
  const [best, bound] = [
    `Best plan found: ${number(last.objective ?? 0)}`,
    `No plan is below: ${number(last.lower_bound)}`,
  ];
  return plot({
    description: `The goal’s value over the seconds of search. ${best}. ${bound}.`,
    across: {
      name: "Seconds of search",
      from: 0,
      to,
      marks: multiples(roundStep(to / MOST_MARKS), 0, to).map((at) => [at, number(at)]),
    },
    up: "The goal’s value (less is better)",
    series: [
      { name: best, points: found.map((point) => [point.elapsed_s, point.objective ?? 0]) },
      { name: bound, points: found.map((point) => [point.elapsed_s, point.lower_bound]) },
    ],
  });
}
