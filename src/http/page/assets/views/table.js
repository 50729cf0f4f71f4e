// A table that sorts by any column, and shows a long list a part at a time.

/** @import { Child } from "./html.js" */
import { number } from "../model/words.js";
import { useMemo, useState } from "../vendor/hooks.js";
import { h } from "../vendor/preact.js";
import { action } from "./controls.js";
import { tags } from "./html.js";

const { div, p, table, tbody, td, th, thead, tr } = tags;

/**
 * @template T
 * @typedef {object} Column
 * @property {string} name
 * @property {(item: T) => Child} cell
 * @property {(item: T) => string | number} [key] What it sorts by.
 * @property {string} [class]
 */

/**
 * @template T
 * @typedef {{ name: string, items: T[], columns: Column<T>[], isCurrent?: (item: T) => boolean }} Props
 */

const ROWS_AT_ONCE = 100;
const NATURAL = new Intl.Collator("en", { numeric: true });

/** @type {<T>(props: Props<T>) => Child} The first column names its row. */
export const sortable = (props) => h(Table, /** @type {Props<any>} */ (props));

/** @param {Props<unknown>} props */
function Table({ name, items, columns, isCurrent }) {
  const [[sortedBy, direction], sortBy] = useState([-1, 1]);
  const [count, setCount] = useState(ROWS_AT_ONCE);
  const sorted = useMemo(() => sort(items, columns[sortedBy ?? -1]?.key, direction ?? 1), [items, sortedBy, direction]);

  /** @type {(column: Column<unknown>, index: number) => Child} */
  function heading(column, index) {
    const order = index === sortedBy ? (direction === 1 ? "ascending" : "descending") : undefined;
    const title = column.key ? action(column.name, () => sortBy([index, order === "ascending" ? -1 : 1])) : column.name;
    return th({ scope: "col", class: column.class, "aria-sort": order }, title);
  }
  /** @param {unknown} item */
  const row = (item) =>
    tr(
      { class: isCurrent?.(item) ? "current" : "" },
      columns.map((column, index) =>
        index === 0 ? th({ scope: "row" }, column.cell(item)) : td({ class: column.class }, column.cell(item)),
      ),
    );
  return div(
    { class: "scrolls", role: "region", "aria-label": name, tabIndex: 0 },
    table({ class: "grid" }, thead(tr(columns.map(heading))), tbody(sorted.slice(0, count).map(row))),
    sorted.length > count &&
      p(
        { class: "more" },
        action(`Show more (${number(sorted.length - count)} left)`, () => setCount(2 * count)),
      ),
  );
}

/** @type {(items: unknown[], key: Column<unknown>["key"], direction: number) => unknown[]} */
function sort(items, key, direction) {
  if (!key) return items;
  /** @type {(a: string | number, b: string | number) => number} */
  const compare = (a, b) => (typeof a === "number" ? Math.sign(a - Number(b)) || 0 : NATURAL.compare(a, String(b)));
  const keyed = items.map((item) => ({ item, key: key(item) }));
  return keyed.sort((a, b) => direction * compare(a.key, b.key)).map(({ item }) => item);
}
