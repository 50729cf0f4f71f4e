// Scrolls and zooms the chart of a large plan, one step a frame, and prints how long the frames took.

import { cpus } from "node:os";
import { api, launch, onPage, serve } from "../../tests/browser/harness.js";
import { press, shows } from "../../tests/browser/planner.js";

const OPERATIONS = Number(process.argv[2] ?? 100_000);
const FRAMES = Number(process.argv[3] ?? 180);
const [MACHINES, STEPS] = [100, 10];

/** Two shifts, changeovers on every machine, and due dates of which many are missed. */
function plant() {
  let state = 1;
  const below = (limit) => (state = (state * 48271) % 2147483647) % limit;
  const step = (_, index) => ({
    id: String(10 * (index + 1)),
    duration: 10 + below(110),
    demands: { [`Machine ${below(MACHINES)}`]: 1 },
    family: `F${below(6)}`,
    pausable: true,
  });
  const order = (_, index) => ({
    id: `WO-${100_000 + index}`,
    due: below(2 * OPERATIONS),
    meta: { Part: `Part ${below(500)}` },
    operations: Array.from({ length: STEPS }, step),
  });
  const machine = (_, index) => ({ id: `Machine ${index}`, calendar: "two", default_setup: 15 });
  return {
    time: { start: "2024-03-04T06:00:00", zone: "Europe/Berlin", unit: "minute" },
    calendars: [{ id: "two", shifts: [{ days: ["mon", "tue", "wed", "thu", "fri"], from: "06:00", to: "22:00" }] }],
    resources: Array.from({ length: MACHINES }, machine),
    orders: Array.from({ length: OPERATIONS / STEPS }, order),
  };
}

/** Runs in the page. Gives the milliseconds from each frame to the next, which include drawing and rasterising. */
async function animate([motion, count]) {
  const [chart, canvas] = [".gantt", ".gantt canvas"].map((selector) => document.querySelector(selector));
  const wheel = (deltaY) => canvas.dispatchEvent(new WheelEvent("wheel", { deltaY, ctrlKey: true, clientX: 700 }));
  const steps = {
    across: (sign) => chart.scrollBy(30 * sign, 0),
    down: (sign) => chart.scrollBy(0, 25 * sign),
    zoom: (sign) => wheel(-14 * sign),
  };
  const times = [];
  for (let frame = 0; frame <= count; frame++) {
    steps[motion](frame < count / 2 ? 1 : -1);
    times.push(await new Promise((resolve) => requestAnimationFrame(() => resolve(performance.now()))));
  }
  return times.slice(1).map((time, index) => time - times[index]);
}

const [server, browser] = await Promise.all([serve(), launch()]);
try {
  const { id } = await api(server.url, "jobs?time_limit_s=600&gap_limit=1&wait=280", { body: { problem: plant() } });
  await onPage(browser, server.url, {}, async (page) => {
    const began = performance.now();
    await page.goto(`${server.url}#${id}`);
    await shows(page, ".figures", "All done");
    console.log(
      `${OPERATIONS} operations, Chromium ${browser.version()} without a GPU, ${cpus().length} × ${cpus()[0].model}`,
    );
    console.log(`The plan opens in ${((performance.now() - began) / 1000).toFixed(1)} s. Milliseconds a frame:`);
    for (const [rows, zoom, motion] of [
      ["Resources", "Day", "across"],
      ["Resources", "Week", "across"],
      ["Resources", "Week", "down"],
      ["Resources", "Whole plan", "down"],
      ["Resources", "Whole plan", "zoom"],
      ["Orders", "Whole plan", "down"],
      ["Orders", "Whole plan", "zoom"],
    ]) {
      await page.getByLabel("Rows").selectOption(rows);
      await press(page, zoom);
      const times = (await page.evaluate(animate, [motion, FRAMES])).sort((a, b) => a - b);
      const at = (share) => Number(times[Math.floor(share * (times.length - 1))].toFixed(1));
      console.log(`${rows}, ${zoom}, ${motion}: median ${at(0.5)}, 95th percentile ${at(0.95)}, worst ${at(1)}`);
    }
  });
} finally {
  await browser.close();
  await server.stop();
}
