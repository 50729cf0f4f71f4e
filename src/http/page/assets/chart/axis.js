// The time axis, on which closed time can be folded away.

/** @import { Plan } from "../model/plan.js" */
/** @import { Span } from "../types.js" */
import { perPlan } from "../model/plan.js";
import { firstWhere, gaps, merged, total, within } from "../model/spans.js";

/** A fold is this share of the mean open span wide: enough to see that time is missing. */
const FOLD_SHARE = 0.02;

/** When every resource that follows shifts is closed. Work that lies wholly in such a span keeps its own time open. */
export const closedOf = perPlan((/** @type {Plan} */ plan) => {
  const onShifts = plan.resources.filter(({ calendar, breaks }) => calendar !== undefined && breaks.length > 0);
  const [first = [], ...others] = (onShifts.length > 0 ? onShifts : plan.resources).map(({ breaks }) => breaks);
  const closed = others.reduce((common, breaks) => common.flatMap((span) => within(breaks, span)), first);
  const hidden = plan.steps.flatMap(({ row: { start, end } }) => {
    const span = closed[firstWhere(closed, ({ to }) => to > start)];
    return span && span.from <= start && end <= span.to ? { from: start, to: end } : [];
  });
  const kept = merged(hidden);
  return closed.flatMap((span) => gaps(kept, span));
});

/** Turns ticks into positions, which count open ticks and a little for each fold. */
export class Axis {
  /** @type {(Span & { begins: number, ends: number })[]} */
  folds = [];

  /**
   * @param {Span[]} closed
   * @param {Span} range
   */
  constructor(closed, range) {
    const spans = within(closed, range);
    const width = ((range.to - range.from - total(spans)) / (spans.length + 1)) * FOLD_SHARE;
    let removed = 0;
    for (const { from, to } of spans.filter((span) => width > 0 && span.to - span.from > width)) {
      this.folds.push({ from, to, begins: from - removed, ends: from - removed + width });
      removed += to - from - width;
    }
  }

  /** @param {number} tick */
  position(tick) {
    const fold = this.folds[firstWhere(this.folds, ({ from }) => from > tick) - 1];
    if (!fold) return tick;
    if (tick >= fold.to) return fold.ends + tick - fold.to;
    return fold.begins + ((tick - fold.from) / (fold.to - fold.from)) * (fold.ends - fold.begins);
  }

  /** @param {number} position */
  tick(position) {
    const fold = this.folds[firstWhere(this.folds, ({ begins }) => begins > position) - 1];
    if (!fold) return position;
    if (position >= fold.ends) return fold.to + position - fold.ends;
    return fold.from + ((position - fold.begins) / (fold.ends - fold.begins)) * (fold.to - fold.from);
  }
}
