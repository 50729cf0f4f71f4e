// The pointer on the chart: hover, select, drag a bar, pan and zoom.

/** @import { Board } from "./board.js" */
/** @import { Bar } from "./layout.js" */
/** @import { Scene, Wish } from "./scene.js" */
import { select } from "../actions/plan.js";
import { placeName, placesOf } from "../model/changes.js";
import { isFact } from "../model/plan.js";
import { selectionOf } from "./layout.js";
import { pinAt, snapped, wishOf } from "./moving.js";
import { wishBoxes, wishesOf } from "./paint-focus.js";
import { barAt, laneAt } from "./scene.js";

/** @typedef {{ x: number, y: number }} Point */
/** @typedef {Point & ({ bar: Bar } | { text: string })} Tip What to say beside the pointer, in the window's pixels. */

/** A press that moves fewer pixels is a click. */
const CLICK_SLACK = 4;
/** Within this many pixels of a side, dragging a bar scrolls by as many. */
const EDGE = 24;
const WHEEL_PIXELS_TO_DOUBLE = 200;

/**
 * @param {Board} board
 * @param {(tip: Tip | null) => void} tell
 * @param {AbortSignal} signal
 */
export function followPointer(board, tell, signal) {
  const { canvas } = board.parts;
  /** @type {{ at: Point, position: number, bar?: Bar, wish?: Wish, hasMoved: boolean } | null} */
  let press = null;

  /** @type {(event: MouseEvent) => Point} */
  function pointOf({ clientX, clientY }) {
    const { left, top } = canvas.getBoundingClientRect();
    return { x: clientX - left, y: clientY - top };
  }

  function letGo() {
    press = null;
    board.drag(null);
    tell(null);
  }

  /** @param {PointerEvent} event */
  function hover(event) {
    const { x, y } = pointOf(event);
    const bar = barAt(board.scene, x, y);
    const title = x < board.viewport.gutter ? laneAt(board.scene, y)?.band.title : "";
    const beside = { x: event.clientX, y: event.clientY };
    canvas.style.cursor = wishAt(board.scene, { x, y }, bar) ? "grab" : "";
    tell(bar ? { ...beside, bar } : title ? { ...beside, text: title } : null);
  }

  canvas.onpointerdown = (event) => {
    if (event.button !== 0) return;
    const at = pointOf(event);
    const bar = barAt(board.scene, at.x, at.y);
    press = { at, position: board.viewport.position(at.x), bar, wish: wishAt(board.scene, at, bar), hasMoved: false };
    canvas.setPointerCapture(event.pointerId);
  };

  canvas.onpointermove = (event) => {
    if (!press) return hover(event);
    const { scene, viewport } = board;
    const at = pointOf(event);
    press.hasMoved ||= Math.hypot(at.x - press.at.x, at.y - press.at.y) > CLICK_SLACK;
    // A finger scrolls, which the browser does.
    if (!press.hasMoved || event.pointerType === "touch") return;
    if (!press.wish) {
      board.pan(press.at.x - at.x, press.at.y - at.y);
      press.at = at;
      return tell(null);
    }
    board.pan(at.x > viewport.width - EDGE ? EDGE : at.x < viewport.gutter + EDGE ? -EDGE : 0, 0);
    const wish = dragged(scene, press.wish, viewport.position(at.x) - press.position, at.y);
    board.drag(wish);
    tell({ x: event.clientX, y: event.clientY, text: `${scene.plan.clock.instant(wish.start)} · ${placeName(wish)}` });
  };

  canvas.onpointerup = (event) => {
    const { scene } = board;
    if (press && !press.hasMoved) {
      const { x, y } = pointOf(event);
      const order = x < board.viewport.gutter ? laneAt(scene, y)?.band.order : undefined;
      select(press.bar ? selectionOf(press.bar) : order ? { order: order.id } : null);
    }
    if (scene.dragged) pinAt(scene, scene.dragged);
    letGo();
  };
  canvas.onpointercancel = letGo;
  canvas.onpointerleave = () => tell(null);
  addEventListener("keydown", ({ key }) => key === "Escape" && letGo(), { signal });

  /** @param {WheelEvent} event */
  function zoom(event) {
    tell(null);
    if (!event.ctrlKey && !event.metaKey) return;
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30);
    board.zoomBy(2 ** (-pixels / WHEEL_PIXELS_TO_DOUBLE), pointOf(event).x);
  }
  canvas.addEventListener("wheel", zoom, { passive: false, signal });
}

/**
 * What a drag from here would move: a pin that is yet to be sent, or a bar of work that has not begun.
 * @type {(scene: Scene, at: Point, bar: Bar | undefined) => Wish | undefined}
 */
function wishAt(scene, { x, y }, bar) {
  /** @param {import("./pen.js").Box} box */
  const isHit = (box) => box.x <= x && x <= box.x + box.width && box.y <= y && y <= box.y + box.height;
  const pending = wishesOf(scene).find((wish) => wishBoxes(scene, wish).some(isHit));
  if (pending || !bar || bar.holding.machine || isFact(bar.holding.step)) return pending;
  const { step } = bar.holding;
  return { ...wishOf(scene, step), start: step.row.start };
}

/**
 * Over a row that cannot do the work, it stays on its own.
 * @type {(scene: Scene, wish: Wish, distance: number, y: number) => Wish}
 */
function dragged(scene, wish, distance, y) {
  const { axis } = scene.layout;
  const target = laneAt(scene, y)?.band.resource?.id ?? "";
  const { resources } =
    [wish, ...placesOf(scene.plan, wish.step)].find((place) => place.resources.includes(target)) ?? wish;
  return { ...wish, resources, start: snapped(scene, axis.tick(axis.position(wish.start) + distance), resources) };
}
