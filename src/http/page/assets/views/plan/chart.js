// The Gantt chart with its tools.

/** @import { Tip } from "../../chart/pointer.js" */
/** @import { Content } from "../../chart/scene.js" */
/** @import { Plan } from "../../model/plan.js" */
/** @import { Colouring } from "../../store.js" */
/** @import { Child } from "../html.js" */
/** @import { TabProps } from "./page.js" */
import { currentEdits } from "../../actions/edits.js";
import { changeView, search, select } from "../../actions/plan.js";
import { closedOf } from "../../chart/axis.js";
import { Board } from "../../chart/board.js";
import { familiesOf } from "../../chart/colours.js";
import { ZOOM_STEP, onKey } from "../../chart/keyboard.js";
import { labellingOf, labellingsOf } from "../../chart/labels.js";
import { followPointer } from "../../chart/pointer.js";
import { stepName } from "../../model/plan.js";
import { find } from "../../model/search.js";
import { number } from "../../model/words.js";
import { state } from "../../store.js";
import { useLayoutEffect, useRef, useState } from "../../vendor/hooks.js";
import { h } from "../../vendor/preact.js";
import { action, checkbox, dropDown, joined } from "../controls.js";
import { tags } from "../html.js";
import { stepFacts } from "./facts.js";
import { Legend } from "./legend.js";

const { canvas, details, div, input, label, p, span, strong, summary } = tags;

/** Pixels between the pointer and its tip. */
const TIP_GAP = 14;
const KEYS =
  "Arrows select. Shift + arrows move the selected bar, and Enter opens its form. D, W and 0 zoom to a day, a week " +
  "and the whole plan; + and − in steps. Page Up and Page Down scroll. Ctrl + Z undoes. With the pointer: drag a bar " +
  "to pin it, drag the background to pan, Ctrl + wheel to zoom.";

/** @param {TabProps} props */
export function ChartTab({ plan }) {
  const scroller = useRef(/** @type {HTMLDivElement | null} */ (null));
  const [board, setBoard] = useState(/** @type {Board | null} */ (null));
  const { view, selection, parent } = state;
  /** @type {Content} */
  const content = {
    plan,
    view,
    selection,
    parent: parent === "gone" ? undefined : parent?.plan,
    found: find(plan, state.search)?.set,
    edits: currentEdits(),
  };
  useLayoutEffect(() => {
    const element = /** @type {HTMLElement} */ (scroller.current);
    /** @type {(selector: string) => any} */
    const part = (selector) => element.querySelector(selector);
    const parts = { scroller: element, extent: part(".extent"), canvas: part("canvas"), cursor: part(".cursor") };
    const life = new AbortController();
    setBoard(new Board(parts, content, life.signal));
    return () => life.abort();
  }, []);
  useLayoutEffect(() => board?.show(content), [board, ...Object.values(content)]);

  return [
    div({ class: "line tools" }, finder(plan), looks(plan), board && zooms(plan, board)),
    div(
      {
        ref: scroller,
        class: "gantt",
        tabIndex: 0,
        role: "application",
        "aria-label": "Gantt chart",
        "aria-describedby": "keys",
        onKeyDown: (event) => board && onKey(board, event),
      },
      div({ class: "extent" }, div({ class: "sight" }, canvas(), div({ class: "cursor", hidden: true }))),
    ),
    div(
      { class: "legend" },
      h(Legend, { plan, colour: view.colour }),
      closedOf(plan).length > 0 && checkbox("Fold closed time", view.isFolded, (isFolded) => changeView({ isFolded })),
      details(summary("Keys"), p({ id: "keys" }, KEYS)),
    ),
    board && h(Tooltip, { board }),
  ];
}

/** @type {(plan: Plan) => Child} */
function finder(plan) {
  const steps = find(plan, state.search)?.steps;
  /** @param {number} by */
  function advance(by) {
    const current = steps?.indexOf(/** @type {never} */ (plan.step(state.selection))) ?? -1;
    const next = steps?.at((current < 0 && by < 0 ? -1 : current + by) % steps.length);
    if (next) select({ order: next.row.order, operation: next.row.operation });
  }
  return div(
    { class: "line grows finder" },
    input({
      type: "search",
      placeholder: "Order, part or “late”",
      "aria-label": "Search the chart",
      value: state.search,
      onInput: (event) => search(plan, event.currentTarget.value),
      onKeyDown: (event) => event.key === "Enter" && advance(event.shiftKey ? -1 : 1),
    }),
    span({ class: "muted", role: "status" }, steps && `${number(steps.length)} found`),
  );
}

/** @type {(plan: Plan) => Child} */
function looks(plan) {
  const { view } = state;
  /** @type {[Colouring, string][]} */
  const colourings = [
    ["order", "Order"],
    ["lateness", "Lateness"],
  ];
  if (familiesOf(plan).size > 0 || view.colour === "family") colourings.push(["family", "Family"]);
  /** @type {(name: string, ...menu: Parameters<typeof dropDown>) => Child} */
  const choice = (name, ...menu) => label({ class: "inline" }, span(name), dropDown(...menu));
  return div(
    { class: "line" },
    choice(
      "Rows",
      [
        ["resource", "Resources"],
        ["order", "Orders"],
      ],
      view.rows,
      (rows) => changeView({ rows: rows === "order" ? rows : "resource" }),
    ),
    choice("Colour", colourings, view.colour, (colour) => changeView({ colour: /** @type {Colouring} */ (colour) })),
    choice(
      "Label",
      labellingsOf(plan).map(({ id, name }) => [id, name]),
      labellingOf(plan, view).id,
      (label) => changeView({ label }),
    ),
  );
}

/** @type {(plan: Plan, board: Board) => Child} */
const zooms = ({ clock }, board) =>
  joined(
    "Zoom",
    clock.unit > 0 && [action("Day", () => board.zoomTo("day")), action("Week", () => board.zoomTo("week"))],
    action("Whole plan", () => board.zoomTo("whole")),
    action("−", () => board.zoomBy(1 / ZOOM_STEP), { "aria-label": "Zoom out" }),
    action("+", () => board.zoomBy(ZOOM_STEP), { "aria-label": "Zoom in" }),
  );

/**
 * It has a state of its own, so that moving the pointer redraws nothing else.
 * @param {{ board: Board }} props
 */
function Tooltip({ board }) {
  const [tip, setTip] = useState(/** @type {Tip | null} */ (null));
  useLayoutEffect(() => {
    const life = new AbortController();
    followPointer(board, setTip, life.signal);
    return () => life.abort();
  }, [board]);
  if (!tip) return null;
  const { x, y } = tip;
  const style = {
    ...(x < innerWidth * 0.7 ? { left: `${x + TIP_GAP}px` } : { right: `${innerWidth - x + TIP_GAP}px` }),
    ...(y < innerHeight / 2 ? { top: `${y + TIP_GAP}px` } : { bottom: `${innerHeight - y + TIP_GAP}px` }),
  };
  const step = "bar" in tip ? tip.bar.holding.step : null;
  return div(
    { class: "tip", style },
    step ? [strong(stepName(step)), stepFacts(board.scene.plan, step, true)] : "text" in tip && tip.text,
  );
}
