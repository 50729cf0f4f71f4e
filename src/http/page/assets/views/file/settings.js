// The settings that a file is read with. Each shows the value in force, and where that comes from.

/** @import { Draft } from "../../model/draft.js" */
/** @import { Calendar } from "../../types.js" */
/** @import { Child } from "../html.js" */
import { choose } from "../../actions/draft.js";
import { isTable, optionsOf, planNameOf, sourceOf } from "../../model/draft.js";
import { GOALS, goalName } from "../../model/goals.js";
import { DEFAULT_SECONDS } from "../../model/status.js";
import { h } from "../../vendor/preact.js";
import { Committed, action, dropDown, field } from "../controls.js";
import { tags } from "../html.js";

const { datalist, details, div, option, p, section, small, summary } = tags;

/**
 * @typedef {object} Setting
 * @property {string} name The option's.
 * @property {string} title
 * @property {string} [inForce] What holds without the option, as the field would have it.
 * @property {string} [otherwise] What to say where nothing sets it.
 * @property {[string, string][]} [choices]
 * @property {object} [input] The input's attributes.
 * @property {boolean} [isForAnyFile]
 */

const WEEK = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"];
const ZONES = Intl.supportedValuesOf("timeZone");

// prettier-ignore
/** @type {Setting[]} */
const FINER = [
  { name: "holidays", title: "Holidays", input: { placeholder: "2027-05-01,2027-12-24..2027-12-31" } },
  { name: "pausable", title: "Work may pause between shifts", choices: [["", "As in the file"], ["yes", "All work"]] },
  { name: "date_order", title: "Dates",
    choices: [["", "Detect"], ["dmy", "Day/month/year"], ["mdy", "Month/day/year"], ["ymd", "Year/month/day"]] },
  { name: "decimal", title: "Decimal mark", choices: [["", "Detect"], ["point", "Point: 1.5"], ["comma", "Comma: 1,5"]] },
  { name: "setups", title: "A column of setup times",
    choices: [["", "As in the file"], ["included", "Is part of the work"], ["ahead", "May be done ahead"]] },
  { name: "capacity", title: "Capacities", input: { placeholder: "Lathe=2,Crew=3" } },
  { name: "sheet", title: "Sheet of operations", input: { placeholder: "Detect" } },
  { name: "encoding", title: "Text encoding", input: { placeholder: "Detect, or windows-1251" } },
];

/** @param {Draft} draft */
export function settings(draft) {
  const options = optionsOf(draft);
  const calendars = (draft.preview?.summary?.calendars ?? []).filter(() => !options.shifts);
  return section(
    { class: "card", "aria-label": "Settings" },
    div(
      { class: "settings" },
      plainSettings(draft).map((setting) => settingField(draft, setting)),
    ),
    calendars.map((calendar) => p({ class: "muted hours" }, `Working hours of ${calendar.id}: ${shiftsOf(calendar)}`)),
    isTable(draft) &&
      details(
        { open: FINER.some(({ name }) => name in options) || undefined },
        summary("Holidays, date formats and more"),
        div(
          { class: "settings" },
          FINER.map((setting) => settingField(draft, setting)),
        ),
      ),
    datalist(
      { id: "zones" },
      ZONES.map((value) => option({ value })),
    ),
  );
}

/** @type {(draft: Draft) => Setting[]} */
function plainSettings(draft) {
  const { own, preview } = draft;
  const read = preview?.summary ?? own?.summary;
  const { start = "", zone = "", unit } = read?.time ?? {};
  const hasShifts = Boolean(own?.summary?.calendars.length);
  const ownGoal = own?.summary?.objective ?? own?.settings.objective;
  /** @type {[string, string][]} */
  const units = ["second", "minute", "hour", "day"].map((unit) => [unit, `${unit[0]?.toUpperCase()}${unit.slice(1)}s`]);
  const stated = preview?.sheets[0]?.columns.find((column) => column.unit)?.unit;
  const ownUnit = own?.settings.unit ?? stated ?? (isTable(draft) ? "" : unit);
  const seconds = String(read?.time_limit_s ?? DEFAULT_SECONDS);
  return [
    { name: "name", title: "Name of the plan", inForce: planNameOf(draft), isForAnyFile: true },
    {
      name: "objective",
      title: "Goal",
      choices: [...(ownGoal ? [/** @type {[string, string]} */ (["", goalName(ownGoal)])] : []), ...GOALS],
      inForce: ownGoal ? "" : "makespan",
      isForAnyFile: true,
    },
    {
      name: "time_limit_s",
      title: "Seconds to search",
      inForce: seconds,
      input: { type: "number", min: 0.1, step: "any" },
      isForAnyFile: true,
    },
    {
      name: "unit",
      title: "Durations without a unit",
      choices: [["", ownUnit ? `As in the file: ${ownUnit}` : "Not said"], ...units],
    },
    {
      name: "shifts",
      title: "Working hours",
      input: { placeholder: hasShifts ? "The file’s own, as below" : "Mon-Fri 06:00-14:00" },
      otherwise: "None: round the clock",
    },
    {
      name: "start",
      title: "Plan starts",
      inForce: start.length === 10 ? `${start}T00:00` : start.slice(0, 16),
      input: { type: "datetime-local" },
      otherwise: start ? "Not given: check it" : "None: the plan has no dates",
    },
    { name: "zone", title: "Time zone", inForce: zone, input: { list: "zones", placeholder: "UTC" } },
  ];
}

/** @type {(draft: Draft, setting: Setting) => Child} */
function settingField(draft, setting) {
  const { name, title, choices, inForce = draft.own?.settings[name] ?? "" } = setting;
  const isProjectZone = name === "zone" && /\.xml$/i.test(draft.files[0]?.name ?? "");
  const applies = setting.isForAnyFile || isTable(draft) || isProjectZone;
  const given = optionsOf(draft)[name];
  const value = given ?? (choices?.every(([choice]) => choice !== inForce) ? "" : inForce);
  const more = { disabled: !applies, "aria-describedby": `source-${name}` };
  /** @param {string} value */
  const onCommit = (value) => choose({ [name]: value });
  const isOwn = ["chosen", "remembered"].includes(sourceOf(draft, name));
  return div(
    field(
      title,
      choices
        ? dropDown(choices, value, onCommit, more)
        : h(Committed, { value, onCommit, more: { ...setting.input, ...more } }),
    ),
    small({ id: `source-${name}` }, applies ? source(draft, setting) : "The file’s own: only a table takes this"),
    isOwn && action("Reset", () => onCommit(""), { class: "link", "aria-label": `Reset: ${title}` }),
  );
}

/** @type {(draft: Draft, setting: Setting) => string} */
function source(draft, { name, otherwise = "" }) {
  const { settings = {}, summary: read } = draft.own ?? {};
  /** @type {Record<string, unknown>} */
  const others = {
    name: read?.name,
    objective: read?.objective,
    time_limit_s: read?.time_limit_s,
    shifts: read?.calendars[0],
  };
  const isStated = name in settings || Boolean(others[name]);
  switch (sourceOf(draft, name)) {
    case "chosen":
      return name in settings ? `Yours, in place of the file’s ${settings[name]}` : "Your choice";
    case "remembered":
      return "As for the last such file";
    case "suggested":
      return name === "zone" ? "This computer’s" : "Because there are due dates";
    default:
      return isStated ? "From the file" : otherwise;
  }
}

/** @param {Calendar} calendar */
function shiftsOf({ shifts = [] }) {
  /** @param {string} day */
  const named = (day) => day[0]?.toUpperCase() + day.slice(1);
  return shifts
    .map(({ days = [], cycle_days: numbers, from, to }) => {
      const isRun = days.length > 2 && WEEK.join().includes(days.join());
      const names = isRun ? [days[0] ?? "", days.at(-1) ?? ""].map(named).join("–") : days.map(named).join(", ");
      return `${numbers ? `days ${numbers.join(", ")}` : names} ${from}–${to}`;
    })
    .join("; ");
}
