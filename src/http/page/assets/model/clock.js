// Ticks as the plant's wall clock shows them, whatever zone the browser is in.

/** @import { Moment, Schedule, Span } from "../types.js" */
import { number } from "./words.js";

export const [MINUTE, HOUR, DAY] = [60, 3600, 86400];
/** @type {Record<string, number>} */
const UNITS = { second: 1, minute: MINUTE, hour: HOUR, day: DAY };
/** Steps are counted from a Monday, so that whole weeks begin on one. */
const FIRST_MONDAY = 4 * DAY;
/** Every zone changes its offset at a multiple of this. */
const OFFSET_GRAIN = 15 * MINUTE;
/** In seconds from 1970: as far as a `Date` has a year of four digits. */
const [EARLIEST, LATEST] = [-6e10, 2.5e11];
const WEEKDAYS = "Sun Mon Tue Wed Thu Fri Sat".split(" ");
const MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");

/** @param {number} seconds */
const dateOf = (seconds) => new Date(1000 * Math.min(Math.max(Math.round(seconds), EARLIEST), LATEST));

/** @param {string} offset Ends in `+01:00`, or in none. */
function offsetSeconds(offset) {
  const [, sign, hours = 0, minutes = 0] = /([+-])(\d\d):(\d\d)$/.exec(offset) ?? [];
  return (sign === "-" ? -1 : 1) * (Number(hours) * HOUR + Number(minutes) * MINUTE);
}

/**
 * @param {string} timeZone
 * @returns {((moment: number) => number) | null} Null for a zone that is newer than the browser.
 */
function offsetsOf(timeZone) {
  try {
    const format = new Intl.DateTimeFormat("en", { timeZone, timeZoneName: "longOffset" });
    const known = new Map();
    return (moment) => {
      const grain = Math.floor(moment / OFFSET_GRAIN);
      if (!known.has(grain)) known.set(grain, offsetSeconds(format.format(dateOf(grain * OFFSET_GRAIN))));
      return known.get(grain);
    };
  } catch {
    return null;
  }
}

export class Clock {
  /** Seconds in a tick; 0 where ticks have no unit. */
  unit;
  /** Tick 0 in seconds since 1970; NaN without dates. */
  #origin;
  #offset;

  /** @param {Schedule} schedule */
  constructor({ time, operations }) {
    const { start = 0, start_at: stamp = "" } = operations?.[0] ?? {};
    this.unit = time ? (UNITS[time.unit ?? "minute"] ?? 0) : 0;
    this.#origin = Date.parse(stamp) / 1000 - start * this.unit;
    // Days of the wall clock keep their time of day, which is the first row's offset for good.
    this.#offset = (time?.zone && !time.wall_clock && offsetsOf(time.zone)) || (() => offsetSeconds(stamp));
    this.hasDates = !Number.isNaN(this.#origin);
  }

  /** @param {number} tick Gives seconds since 1970 by the wall clock. */
  #wall(tick) {
    const moment = this.#origin + tick * this.unit;
    return moment + this.#offset(moment);
  }

  /** @param {number} wall */
  #tickAt(wall) {
    const [before, after] = [wall - this.#offset(wall - DAY), wall - this.#offset(wall + DAY)];
    // A repeated time is the earlier, and a skipped one moves forward.
    const moment = before + this.#offset(before) !== wall && after + this.#offset(after) === wall ? after : before;
    return (moment - this.#origin) / this.unit;
  }

  /** The present as a tick; NaN without dates. */
  present() {
    return (Math.floor(Date.now() / 1000 / MINUTE) * MINUTE - this.#origin) / this.unit;
  }

  /**
   * A date without a time is its first instant, or as a limit its end.
   * @param {Moment} moment
   */
  tickOf(moment, isLimit = false) {
    if (typeof moment === "number") return moment;
    const [, date, time, offset] = /^(\d{4}-\d\d-\d\d)(?:[T ]([\d:.]+))?(Z|[+-][\d:]+)?/i.exec(moment) ?? [];
    if (!date) return Number(moment);
    if (offset) return (Date.parse(`${date}T${time}${offset.toUpperCase()}`) / 1000 - this.#origin) / this.unit;
    return this.#tickAt(Date.parse(`${date}T${time ?? "00:00"}Z`) / 1000 + (isLimit && !time ? DAY : 0));
  }

  /** @param {number} tick Gives what a field for a date and time holds. */
  local(tick) {
    return dateOf(this.#wall(tick)).toISOString().slice(0, 16);
  }

  /**
   * @param {number} tick
   * @returns {string[]} Weekday, day, month and year.
   */
  dateParts(tick) {
    const date = dateOf(this.#wall(tick));
    return [WEEKDAYS[date.getUTCDay()], date.getUTCDate(), MONTHS[date.getUTCMonth()], date.getUTCFullYear()].map(
      String,
    );
  }

  /** @param {number} tick */
  day(tick) {
    return this.dateParts(tick).slice(0, 3).join(" ");
  }

  /** @param {number} tick */
  time(tick) {
    if (!this.hasDates) return this.length(tick);
    const text = dateOf(this.#wall(tick)).toISOString();
    return text.slice(11, text.endsWith(":00.000Z") ? 16 : 19);
  }

  /** @param {number} tick */
  instant(tick) {
    return this.hasDates ? `${this.day(tick)}, ${this.time(tick)}` : this.length(tick);
  }

  /** @param {number} tick */
  isMidnight(tick) {
    return this.hasDates && this.#wall(tick) % DAY === 0;
  }

  /**
   * A limit at midnight is the day that it ends.
   * @param {number} tick
   */
  limit(tick) {
    return this.isMidnight(tick) ? this.day(tick - 1) : this.instant(tick);
  }

  /**
   * Elapsed time.
   * @param {number} ticks
   */
  length(ticks) {
    if (!this.unit) return number(ticks);
    const seconds = Math.round(Math.abs(ticks) * this.unit);
    const counts = { d: seconds / DAY, h: (seconds % DAY) / HOUR, min: (seconds % HOUR) / MINUTE, s: seconds % MINUTE };
    const parts = Object.entries(counts).filter(([, count]) => count >= 1);
    const text = parts.map(([name, count]) => `${number(Math.floor(count))} ${name}`).join(" ");
    return (ticks < 0 ? "−" : "") + (text || "0");
  }

  /**
   * Working time, which nobody counts in days of 24 hours.
   * @param {number} ticks
   */
  hours(ticks) {
    if (!this.unit) return number(Math.round(ticks * 10) / 10);
    const hours = (ticks * this.unit) / HOUR;
    return hours < 1 && hours > 0 ? this.length(ticks) : `${number(Math.round(hours * 10) / 10)} h`;
  }

  /**
   * The spans between round times of the wall clock that cover a range.
   * @param {number} step In seconds.
   * @param {Span} range
   * @returns {Span[]}
   */
  periods(step, { from, to }) {
    const periods = [];
    let wall = Math.floor((this.#wall(from) - FIRST_MONDAY) / step) * step + FIRST_MONDAY;
    for (let begin = this.#tickAt(wall); begin < to;) {
      const end = this.#tickAt((wall += step));
      if (end > begin) periods.push({ from: begin, to: end });
      begin = Math.max(begin, end);
    }
    return periods;
  }
}
