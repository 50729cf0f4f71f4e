// The first rows of each sheet, under a drop-down that says what each column is read as.

/** @import { Draft } from "../../model/draft.js" */
/** @import { ColumnUse, Place, Preview, Sheet } from "../../types.js" */
/** @import { Child } from "../html.js" */
import { choose } from "../../actions/draft.js";
import { sourceOf, withColumn } from "../../model/draft.js";
import { counted } from "../../model/words.js";
import { action, dropDown } from "../controls.js";
import { tags } from "../html.js";

const { details, div, p, section, span, summary, table, tbody, td, th, thead, tr } = tags;

/** @type {Record<string, string>} Where the option's name would not do for a planner. */
const ROLES = {
  amount: "Units held",
  mode: "Alternative",
  family: "Setup family",
  pausable: "May pause",
  due: "Due date",
  release: "Release date",
  unit: "Unit of time",
  setup: "Setup time",
  per_piece: "Time per piece",
  rate: "Pieces per hour",
  product: "Part",
  id: "Row id",
};

/** @param {string} role */
const roleName = (role) => ROLES[role] ?? role[0]?.toUpperCase() + role.slice(1).replaceAll("_", " ");

/** @param {Place} place */
const cellId = ({ file, sheet, column, row }) => `cell-${encodeURIComponent([file, sheet, column, row].join("/"))}`;

/** @param {Place} place */
export const showCell = (place) => document.getElementById(cellId(place))?.focus();

/** @param {{ draft: Draft, preview: Preview }} props */
export function Sheets({ draft, preview }) {
  const source = sourceOf(draft, "columns");
  return section(
    { class: "card sheets", "aria-label": "Columns" },
    preview.sheets.map((sheet, index) => {
      const faults = preview.errors.filter((fault) => fault.file === sheet.file && fault.sheet === sheet.sheet);
      const name = [sheet.file, sheet.sheet].filter(Boolean).join(", ") || "The table";
      return details(
        { open: index === 0 || faults.length > 0 },
        summary(`${name} `, span({ class: "muted" }, counted(sheet.row_count, "row"))),
        div({ class: "scrolls", role: "region", "aria-label": name, tabIndex: 0 }, sheetTable(draft, sheet, faults)),
      );
    }),
    source !== "file" &&
      p(
        { class: "muted" },
        source === "remembered" ? "The columns are read as in the last such file. " : "",
        action("Detect the columns afresh", () => choose({ columns: "" }), { class: "link" }),
      ),
  );
}

/** @type {(draft: Draft, sheet: Sheet, faults: (Place & { message: string })[]) => Child} */
function sheetTable(draft, sheet, faults) {
  /** @type {(row: number, column: string) => object} */
  function marked(row, column) {
    const fault = faults.find((fault) => fault.row === row && fault.column === column);
    return fault ? { id: cellId(fault), class: "faulty", tabIndex: -1, title: fault.message } : {};
  }
  const { columns, rows, header_row: headerRow } = sheet;
  return table(
    { class: "grid" },
    thead(
      tr(
        th({ class: "row-number" }, "Row"),
        columns.map(({ column, header }) =>
          th(marked(headerRow, column), span({ class: "muted" }, `${column} `), header),
        ),
      ),
      tr(
        td({ class: "row-number" }, "Read as"),
        columns.map((column) => td(roleChoice(draft, sheet, column))),
      ),
    ),
    tbody(
      rows.map(({ row, cells }) =>
        tr(
          th({ scope: "row", class: "row-number" }, row),
          columns.map(({ column }) => td(marked(row, column), cells[column])),
        ),
      ),
    ),
  );
}

/** @type {(draft: Draft, sheet: Sheet, column: ColumnUse) => Child} */
function roleChoice(draft, sheet, column) {
  const { read_as: current = "", carried, header } = column;
  const isFixed = current !== "" && !sheet.column_names.includes(current);
  /** @type {[string, string][]} */
  const roles = (isFixed ? [current] : sheet.column_names).map((role) => [role, roleName(role)]);
  return dropDown(
    [["", carried || current ? "Carried along" : "Not read"], ...roles],
    current,
    (role) => choose({ columns: withColumn(draft, { sheet, column, role }) }),
    { "aria-label": `Read “${header}” as`, disabled: isFixed, class: current ? "read" : "" },
  );
}
