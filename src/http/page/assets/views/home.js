// The first page: bring a file, or open a plan.

/** @import { Job } from "../types.js" */
import { bring } from "../actions/draft.js";
import { changeList } from "../actions/list.js";
import { planName } from "../model/status.js";
import { state } from "../store.js";
import { action } from "./controls.js";
import { EXAMPLES } from "./file/examples.js";
import { filePicker } from "./file/picker.js";
import { tags } from "./html.js";
import { statusChip } from "./plan/heading.js";

const { a, div, h1, h2, input, li, p, section, span, strong, table, tbody, td, th, thead, tr, ul } = tags;

const CREATED = new Intl.DateTimeFormat("en-GB", {
  day: "numeric",
  month: "short",
  hour: "2-digit",
  minute: "2-digit",
});
const SAMPLE = [
  ["Shaft", "10", "Saw", "20"],
  ["Shaft", "20", "Lathe", "90"],
  ["Flange", "10", "Lathe", "45"],
];

export const HomePage = () => div({ class: "home" }, welcome(), plans());

const welcome = () =>
  section(
    { class: "card" },
    h1("From your order list to a plan"),
    filePicker(
      "drop",
      strong("Drop your files here, or choose them"),
      span("Excel, CSV, JSON or Microsoft Project’s XML"),
    ),
    p("A row for each operation, with these four columns, is enough:"),
    table(
      { class: "grid" },
      thead(tr(["Order", "Operation", "Resource", "Duration (min)"].map((name) => th(name)))),
      tbody(SAMPLE.map((row) => tr(row.map((cell) => td(cell))))),
    ),
    p(
      "For due dates, shifts, changeovers and alternative machines, start from the ",
      a({ href: "assets/template.xlsx", download: "takt-template.xlsx" }, "filled-in Excel template"),
      ".",
    ),
    h2("Or try an example"),
    div(
      { class: "buttons" },
      EXAMPLES.map(({ name, load }) => action(name, () => bring(async () => [await load()]))),
    ),
  );

function plans() {
  const { jobs, search, pages, hasMore } = state.list;
  return section(
    { class: "card", "aria-labelledby": "plans-title" },
    div(
      { class: "line" },
      h2({ id: "plans-title", class: "grows" }, "Plans"),
      input({
        type: "search",
        placeholder: "Find a plan",
        "aria-label": "Find a plan",
        value: search,
        onInput: (event) => changeList({ search: event.currentTarget.value, pages: 1 }),
      }),
    ),
    !jobs?.length && p({ class: "muted" }, !jobs ? "Loading…" : search ? "No plan has such a name." : "None yet."),
    ul({ class: "plans" }, jobs?.map(entry)),
    hasMore && action("Older plans", () => changeList({ pages: pages + 1 })),
  );
}

/** @param {Job} job */
const entry = (job) =>
  li(
    { key: job.id },
    a(
      { href: `#${job.id}` },
      strong(planName(job)),
      job.keep && span({ class: "chip" }, "Kept"),
      statusChip(job),
      span({ class: "muted" }, CREATED.format(Date.parse(job.created_at))),
    ),
  );
