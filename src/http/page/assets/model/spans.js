// Half-open spans of ticks. A list of them is sorted, and none overlap.

/** @import { Span } from "../types.js" */

/**
 * The index of the first item that passes a test which, once passed, all later items pass too.
 * @template T
 * @param {T[]} items
 * @param {(item: T) => boolean} test
 */
export function firstWhere(items, test, low = 0) {
  let high = items.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (test(/** @type {T} */ (items[middle]))) high = middle;
    else low = middle + 1;
  }
  return low;
}

/**
 * The parts of the spans that lie in a range.
 * @type {(spans: Span[], range: Span) => Span[]}
 */
export function within(spans, { from, to }) {
  const first = firstWhere(spans, (span) => span.to > from);
  const after = firstWhere(spans, (span) => span.from >= to);
  return spans.slice(first, after).map((span) => ({ from: Math.max(from, span.from), to: Math.min(to, span.to) }));
}

/**
 * The parts of a range that the spans leave free.
 * @type {(spans: Span[], range: Span) => Span[]}
 */
export function gaps(spans, range) {
  const found = [];
  let { from } = range;
  for (const span of [...within(spans, range), { from: range.to, to: range.to }]) {
    if (span.from > from) found.push({ from, to: span.from });
    from = span.to;
  }
  return found;
}

/** @param {Span[]} spans */
export const total = (spans) => spans.reduce((sum, { from, to }) => sum + to - from, 0);

/**
 * Makes a list of any spans.
 * @param {Span[]} spans
 */
export function merged(spans) {
  /** @type {Span[]} */
  const list = [];
  for (const { from, to } of spans.toSorted((a, b) => a.from - b.from)) {
    const last = list.at(-1);
    if (last && from <= last.to) last.to = Math.max(last.to, to);
    else if (to > from) list.push({ from, to });
  }
  return list;
}

/**
 * The first tick from this one on that is in none of the spans.
 * @type {(spans: Span[], tick: number) => number}
 */
export function nextFree(spans, tick) {
  const span = spans[firstWhere(spans, ({ to }) => to > tick)];
  return span && span.from <= tick ? span.to : tick;
}
