// Files that are yet to be scheduled, and the options that they are read with.

/** @import { ColumnUse, Preview, Sheet } from "../types.js" */
import { ON_TIME } from "./goals.js";

/** @typedef {Record<string, string>} Options By the names of the query's parameters. */

/**
 * @typedef {object} Draft
 * @property {File[]} files
 * @property {Preview | null} own How they are read with no options.
 * @property {Preview | null} preview How they are read with those in force.
 * @property {Options} remembered From the last file with the same headers.
 * @property {Options} chosen For these files.
 * @property {boolean} hasDueDates
 * @property {boolean} isReading
 * @property {string} once The idempotency key of submitting them as they stand.
 */

/** @type {(files: File[], once: string) => Draft} */
export const newDraft = (files, once) => ({
  files,
  own: null,
  preview: null,
  remembered: {},
  chosen: {},
  hasDueDates: false,
  isReading: true,
  once,
});

/** @param {Draft} draft */
export const isTable = ({ own }) => Boolean(own?.sheets.length);

/** @param {Preview} own */
export const signatureOf = (own) => own.sheets[0]?.columns.map(({ header }) => header).join("\t") ?? "";

/**
 * What a file says of itself wins over what was said of another.
 * @param {Options} remembered
 * @param {Preview} own
 */
export function withoutOwn(remembered, own) {
  /** @param {string} name */
  const isOwn = (name) => name in own.settings || (name === "shifts" && own.summary?.calendars.length);
  return Object.fromEntries(Object.entries(remembered).filter(([name]) => !isOwn(name)));
}

/**
 * @param {Draft} draft
 * @returns {Options}
 */
function suggested(draft) {
  const { settings, summary } = draft.own ?? {};
  const zone = Intl.DateTimeFormat().resolvedOptions().timeZone;
  return {
    ...(isTable(draft) && !settings?.zone && zone !== "UTC" && !zone.endsWith("Unknown") && { zone }),
    ...(draft.hasDueDates && !settings?.objective && !summary?.objective && { objective: ON_TIME }),
  };
}

/**
 * @param {Draft} draft
 * @returns {Options}
 */
export function optionsOf(draft) {
  const given = Object.entries({ ...draft.remembered, ...draft.chosen }).filter(([, value]) => value);
  return { ...suggested(draft), ...Object.fromEntries(given) };
}

/** @type {(one: Options, other: Options) => boolean} */
export const isSameOptions = (one, other) => JSON.stringify(one) === JSON.stringify(other);

/**
 * Where the value of an option that is in force comes from.
 * @param {Draft} draft
 * @param {string} name
 */
export function sourceOf(draft, name) {
  if (draft.chosen[name]) return "chosen";
  if (draft.remembered[name] && !(name in draft.chosen)) return "remembered";
  return name in suggested(draft) ? "suggested" : "file";
}

/** @param {Draft} draft */
export const planNameOf = ({ chosen, preview, files }) =>
  chosen.name || preview?.summary?.name || files.map(({ name }) => name.replace(/\.\w{2,4}$/, "")).join(", ");

/**
 * The option `columns`, once a column is read as `role`, or with none only carried along.
 * @param {Draft} draft
 * @param {{ sheet: Sheet, column: ColumnUse, role: string }} choice
 */
export function withColumn(draft, { sheet, column, role }) {
  const pairs = (optionsOf(draft).columns ?? "").split(/,(?=\w+=)/).filter(Boolean);
  const named = new Map(pairs.map((pair) => [pair.slice(0, pair.indexOf("=")), pair.slice(pair.indexOf("=") + 1)]));
  // A letter means a column of the operations, which come first.
  const reference = sheet === draft.preview?.sheets[0] ? column.column : column.header.replaceAll(/[,=]/g, " ");
  for (const [name, value] of named) if (value === reference) named.delete(name);
  if (column.read_as) named.set(column.read_as, "");
  if (role) named.set(role, reference);
  return Array.from(named, (pair) => pair.join("=")).join(",");
}
