// Numbers as the page writes them.

const NUMBERS = new Intl.NumberFormat("en", { maximumFractionDigits: 6 });

/** @param {number} value */
export const number = (value) => NUMBERS.format(value);

/** @type {(count: number, noun: string) => string} */
export const counted = (count, noun) => `${number(count)} ${noun}${count === 1 ? "" : "s"}`;

/**
 * The least of 1, 2, 5, 10, 20… and their tenths that reaches `least`.
 * @param {number} least
 */
export function roundStep(least) {
  const power = 10 ** Math.floor(Math.log10(least));
  return power * ([1, 2, 5].find((factor) => factor * power >= least) ?? 10);
}

/**
 * The multiples of a step in a range.
 * @type {(step: number, from: number, to: number) => number[]}
 */
export function multiples(step, from, to) {
  const first = Math.ceil(from / step - 1e-9);
  return Array.from({ length: Math.floor(to / step + 1e-9) - first + 1 }, (_, index) => (first + index) * step + 0);
}
