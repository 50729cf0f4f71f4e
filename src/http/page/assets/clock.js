// Ticks as the plant's wall clock shows them, whatever zone the browser is in.

/** @import { Schedule } from "./types.js" */
/** @typedef {{ tick: number, label: string }} Mark */

const [MINUTE, HOUR, DAY] = [60, 3600, 86400];
/** @type {Record<string, number>} */
const UNITS = { second: 1, minute: MINUTE, hour: HOUR, day: DAY };
const STEPS = [1, 5, 15, ...[1, 5, 15, 30].map((n) => n * MINUTE), ...[1, 2, 3, 6, 12].map((n) => n * HOUR), DAY];
/** Steps are counted from a Monday, so that whole weeks begin on one. */
const FIRST_MONDAY = 4 * DAY;
const WEEKDAYS = "Sun Mon Tue Wed Thu Fri Sat".split(" ");
const MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");

/** @param {number} wall Seconds since 1970 by the wall clock. */
function dayLabel(wall) {
  const date = new Date(wall * 1000);
  return `${WEEKDAYS[date.getUTCDay()]} ${date.getUTCDate()} ${MONTHS[date.getUTCMonth()]}`;
}

/** @param {number} wall */
const timeLabel = (wall) => new Date(wall * 1000).toUTCString().slice(-12, wall % MINUTE === 0 ? -7 : -4);

/**
 * The least of 1, 2, 5, 10, 20… that reaches `least`.
 * @param {number} least
 */
function roundStep(least) {
  const power = 10 ** Math.floor(Math.log10(Math.max(1, least)));
  return power * ([1, 2, 5].find((factor) => factor * power >= least) ?? 10);
}

/** @param {string} offset Ends in `+01:00`, or in none. */
function offsetSeconds(offset) {
  const [, sign, hours = 0, minutes = 0] = /([+-])(\d\d):(\d\d)$/.exec(offset) ?? [];
  return (sign === "-" ? -1 : 1) * (Number(hours) * HOUR + Number(minutes) * MINUTE);
}

export class Clock {
  /** Seconds in a tick; 0 where ticks have no unit. */
  #unit;
  /** Tick 0 in seconds since 1970; NaN without dates. */
  #origin;
  /** @type {(moment: number) => number} */
  #offset;

  /** @param {Schedule} schedule */
  constructor({ time, operations }) {
    const { start = 0, start_at: stamp = "" } = operations?.[0] ?? {};
    this.#unit = time ? (UNITS[time.unit ?? "minute"] ?? 0) : 0;
    this.#origin = Date.parse(stamp) / 1000 - start * this.#unit;
    this.#offset = () => offsetSeconds(stamp);
    // Days of the wall clock keep their time of day, which is the first row's offset for good.
    if (!time?.zone || time.wall_clock) return;
    try {
      const zone = new Intl.DateTimeFormat("en", { timeZone: time.zone, timeZoneName: "longOffset" });
      this.#offset = (moment) =>
        offsetSeconds(zone.format(Math.min(Math.abs(moment), 1e12) * Math.sign(moment) * 1000));
    } catch {
      // A zone newer than the browser keeps the offset of the first row.
    }
  }

  get hasDates() {
    return !Number.isNaN(this.#origin);
  }

  /** @param {number} tick */
  #wall(tick) {
    const moment = this.#origin + tick * this.#unit;
    return moment + this.#offset(moment);
  }

  /** @param {number} tick */
  instant(tick) {
    if (!this.hasDates) return this.length(tick);
    const wall = this.#wall(tick);
    return `${dayLabel(wall)}, ${timeLabel(wall)}`;
  }

  /**
   * A limit at midnight belongs to the day that it ends.
   * @param {number} tick
   */
  limit(tick) {
    const wall = this.hasDates ? this.#wall(tick) : NaN;
    return wall % DAY === 0 ? `${dayLabel(wall - DAY)}, 24:00` : this.instant(tick);
  }

  /** @param {number} ticks */
  length(ticks) {
    if (!this.#unit) return ticks.toLocaleString("en");
    const seconds = Math.abs(ticks) * this.#unit;
    const counts = { d: seconds / DAY, h: (seconds % DAY) / HOUR, min: (seconds % HOUR) / MINUTE, s: seconds % MINUTE };
    const parts = Object.entries(counts).filter(([, count]) => count >= 1);
    return (ticks < 0 ? "−" : "") + (parts.map(([name, count]) => `${Math.floor(count)} ${name}`).join(" ") || "0");
  }

  /**
   * The axis between two ticks: `major` marks are days where there are dates, and `minor` ones divide them.
   * @param {number} from
   * @param {number} to
   * @param {number} pixels
   * @returns {{ major: Mark[], minor: Mark[] }}
   */
  marks(from, to, pixels) {
    const perPixel = ((to - from) * (this.#unit || 1)) / Math.max(pixels, 1);
    if (!this.hasDates) {
      const least = Math.max(perPixel * (this.#unit || to > 1e7 ? 100 : 70), this.#unit);
      const step = this.#unit
        ? (STEPS.find((step) => step >= least) ?? roundStep(least / DAY) * DAY) / this.#unit
        : roundStep(least);
      const first = Math.ceil(from / step);
      const ticks = Array.from({ length: Math.floor(to / step) - first + 1 }, (_, index) => (first + index) * step);
      return { major: ticks.map((tick) => ({ tick, label: this.length(tick) })), minor: [] };
    }
    const days = (perPixel * 84) / DAY;
    if (days > 1.7) {
      const step = DAY * (days <= 2 ? 2 : 7 * roundStep(days / 7));
      return { major: this.#every(step, from, to, dayLabel).filter(({ tick }) => tick >= from), minor: [] };
    }
    const label = days <= 1 ? dayLabel : (/** @type {number} */ wall) => dayLabel(wall).slice(0, -" Mar".length);
    const minor = STEPS.find(
      (step) => step >= Math.max(perPixel * (step < MINUTE ? 64 : 44), this.#unit) && step < DAY,
    );
    return {
      major: this.#every(DAY, from, to, label),
      minor: minor ? this.#every(minor, from, to, timeLabel) : [],
    };
  }

  /**
   * Marks at round wall-clock times, from the last one before `from`. A time that a clock change skips has none.
   * @param {number} step
   * @param {number} from
   * @param {number} to
   * @param {(wall: number) => string} label
   */
  #every(step, from, to, label) {
    const marks = [];
    const end = this.#wall(to);
    for (
      let wall = Math.floor((this.#wall(from) - FIRST_MONDAY) / step) * step + FIRST_MONDAY;
      wall <= end;
      wall += step
    ) {
      const moment = wall - this.#offset(wall - this.#offset(wall));
      const tick = (moment - this.#origin) / this.#unit;
      if (step >= DAY || moment + this.#offset(moment) === wall) marks.push({ tick, label: label(wall) });
    }
    return marks;
  }
}
