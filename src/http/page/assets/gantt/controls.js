// The pointer, the wheel, the keys and the toolbar.

/** @import { Gantt } from "./chart.js" */
import { part } from "../dom.js";

const ZOOM_STEP = 1.6;
/** A press that moves fewer pixels than this is a click. */
const DRAG_THRESHOLD = 4;

/** @param {Gantt} chart */
export function bindControls(chart) {
  const fit = () => {
    chart.view.fit();
    chart.repaint();
  };
  part("zoom-in").onclick = () => chart.zoom(ZOOM_STEP);
  part("zoom-out").onclick = () => chart.zoom(1 / ZOOM_STEP);
  part("zoom-fit").onclick = fit;
  for (const radio of document.getElementsByName("rows")) {
    radio.onchange = () => chart.groupBy(radio.getAttribute("value") === "order" ? "order" : "resource");
  }
  chart.search.oninput = () => {
    chart.select(null);
    chart.applySearch();
  };
  chart.search.onkeydown = (event) => {
    if (event.key === "Enter") chart.nextMatch(event.shiftKey ? -1 : 1);
  };
  chart.frame.onscroll = () => chart.repaint();
  addEventListener("scroll", () => chart.repaint());
  bindKeys(chart, fit);
  bindPointer(chart);
}

/**
 * @param {Gantt} chart
 * @param {() => void} fit
 */
function bindKeys(chart, fit) {
  /** @type {(direction: number, pans: boolean) => void} */
  const sideways = (direction, pans) =>
    pans ? chart.view.pan((direction * chart.view.pixels) / 5) : chart.step(direction, 0);
  /** @type {Record<string, (shift: boolean) => void>} */
  const keys = {
    ArrowLeft: (shift) => sideways(-1, shift),
    ArrowRight: (shift) => sideways(1, shift),
    ArrowUp: () => chart.step(0, -1),
    ArrowDown: () => chart.step(0, 1),
    Home: () => chart.step(-Infinity, 0),
    End: () => chart.step(Infinity, 0),
    "+": () => chart.zoom(ZOOM_STEP),
    "=": () => chart.zoom(ZOOM_STEP),
    "-": () => chart.zoom(1 / ZOOM_STEP),
    0: fit,
    "/": () => chart.search.focus(),
    Escape: () => chart.select(null),
  };
  chart.frame.onkeydown = (event) => {
    const action = keys[event.key];
    if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    action(event.shiftKey);
    chart.repaint();
  };
  chart.frame.onfocus = () => {
    if (chart.frame.matches(":focus-visible")) chart.step(0, 0);
  };
  chart.frame.onblur = chart.search.onblur = () => chart.select(null);
}

/** @param {Gantt} chart */
function bindPointer(chart) {
  const { canvas, frame } = chart;
  /** @type {Map<number, PointerEvent>} The last event of each finger, or of the mouse while it is down. */
  const pressed = new Map();
  let travelled = 0;

  canvas.onpointerdown = (event) => {
    if (event.button !== 0) return;
    canvas.setPointerCapture(event.pointerId);
    if (pressed.size === 0) travelled = 0;
    pressed.set(event.pointerId, event);
  };
  canvas.onpointermove = (event) => {
    const last = pressed.get(event.pointerId);
    if (!last) return chart.hover(chart.barAt(event.offsetX, event.offsetY));
    const other = [...pressed.values()].find((finger) => finger !== last);
    if (other) {
      const spread = (/** @type {PointerEvent} */ finger) => Math.max(20, Math.abs(finger.clientX - other.clientX));
      chart.view.zoom(spread(event) / spread(last), other.clientX - canvas.getBoundingClientRect().left);
    } else {
      chart.view.pan(last.clientX - event.clientX);
      if (event.pointerType === "mouse") frame.scrollTop += last.clientY - event.clientY;
    }
    travelled += Math.hypot(last.clientX - event.clientX, last.clientY - event.clientY);
    pressed.set(event.pointerId, event);
    chart.hover(null);
    chart.repaint();
  };
  canvas.onpointerup = (event) => {
    if (pressed.delete(event.pointerId) && travelled < DRAG_THRESHOLD)
      chart.select(chart.barAt(event.offsetX, event.offsetY));
  };
  canvas.onpointercancel = (event) => pressed.delete(event.pointerId);
  canvas.onpointerleave = () => chart.hover(null);

  /** @param {WheelEvent} event */
  const onWheel = (event) => {
    const scale = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30;
    if (event.ctrlKey || event.metaKey) chart.view.zoom(Math.exp((-event.deltaY * scale) / 300), event.offsetX);
    else if (event.shiftKey || Math.abs(event.deltaX) > Math.abs(event.deltaY))
      chart.view.pan((event.deltaX || event.deltaY) * scale);
    else return;
    event.preventDefault();
    chart.repaint();
  };
  canvas.addEventListener("wheel", onWheel, { passive: false });
}
