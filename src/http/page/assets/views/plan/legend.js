// What the chart's marks mean. It lists only those that this plan has.

/** @import { Box } from "../../chart/pen.js" */
/** @import { Plan, Progress } from "../../model/plan.js" */
/** @import { Colouring } from "../../store.js" */
import { colourKeys } from "../../chart/colours.js";
import * as marks from "../../chart/marks.js";
import { Pen } from "../../chart/pen.js";
import { isLate } from "../../model/plan.js";
import { useLayoutEffect, useMemo, useRef } from "../../vendor/hooks.js";
import { h } from "../../vendor/preact.js";
import { tags } from "../html.js";

const { canvas, li, ul } = tags;

/** @typedef {{ name: string, draw: (pen: Pen, box: Box) => void }} Entry */

const SWATCH = { x: 0, y: 0, width: 22, height: 14 };
const MOST_COLOURS = 24;

/** @param {{ plan: Plan, colour: Colouring }} props */
export function Legend({ plan, colour }) {
  const entries = useMemo(() => entriesOf(plan, colour), [plan, colour]);
  return ul(
    { class: "grows", "aria-label": "Legend" },
    entries.map(({ name, draw }) => li(h(Swatch, { draw }), name)),
  );
}

/** @type {(plan: Plan, colour: Colouring) => Entry[]} */
function entriesOf(plan, colour) {
  const { steps, orders, resources } = plan;
  /** @type {(progress: Progress, late?: boolean) => Entry["draw"]} */
  const work =
    (progress, late = false) =>
    (pen, box) =>
      marks.work(pen, box, { colour: pen.palette[0] ?? "" }, progress, late);
  /** @type {(name: string, progress: Progress) => [boolean, string, Entry["draw"]]} */
  const stage = (name, progress) => [steps.some((step) => step.progress === progress), name, work(progress)];
  /** @type {(isMissed: boolean) => Entry["draw"]} */
  const due = (isMissed) => (pen, box) => marks.due(pen, box.width / 2, box.height / 2, isMissed);
  /** @type {[unknown, string, Entry["draw"]][]} */
  const kinds = [
    [orders.some(isLate), "Late order", work("planned", true)],
    [steps.some(({ row }) => row.setup), "Setup", marks.setup],
    [steps.some(({ row }) => row.pauses), "Paused", (pen, box) => marks.pause(pen, box, pen.palette[0] ?? "")],
    [resources.some(({ batch }) => batch), "Oven load", marks.load],
    [steps.some(({ row }) => row.held_until), "Blocked", marks.blocked],
    stage("Pinned", "pinned"),
    stage("Under way", "started"),
    stage("Finished", "finished"),
    [resources.some(({ down }) => down.length), "Down", marks.down],
    [resources.some(({ breaks }) => breaks.length), "Closed", (pen, box) => pen.fill(pen.colours.closed, box)],
    [orders.some(({ due }) => due !== undefined), "Due", due(false)],
    [orders.some(isLate), "Due, missed", due(true)],
  ];
  /** @type {Entry[]} */
  const colours = colourKeys(plan, colour)
    .slice(0, MOST_COLOURS)
    .map(({ name, paint }) => ({ name, draw: (pen, box) => marks.work(pen, box, paint(pen), "planned", false) }));
  return [...colours, ...kinds.filter(([occurs]) => occurs).map(([, name, draw]) => ({ name, draw }))];
}

/** @param {Pick<Entry, "draw">} props */
function Swatch({ draw }) {
  const element = useRef(/** @type {HTMLCanvasElement | null} */ (null));
  useLayoutEffect(() => {
    function paint() {
      const pen = new Pen(/** @type {HTMLCanvasElement} */ (element.current));
      pen.begin(SWATCH.width, SWATCH.height);
      draw(pen, SWATCH);
    }
    paint();
    const scheme = matchMedia("(prefers-color-scheme: dark)");
    scheme.addEventListener("change", paint);
    return () => scheme.removeEventListener("change", paint);
  }, [draw]);
  return canvas({ ref: element, "aria-hidden": true });
}
