import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import * as day from "./day.js";
import { api, scenarios } from "./harness.js";
import { assertAccessible, download, enter, isSolved, openPlan, openTab, planId, press, shows } from "./planner.js";
import { WORKS } from "./plants.js";

const scenario = scenarios();

scenario("a planner's whole day, each step of it accessible", async (page, server) => {
  const look = () => assertAccessible(page);
  await day.bringTheFile(page, look);
  await day.seeThePlan(page, look);
  await day.findTheTrouble(page, look);
  await day.compare(page, look, server.url, await day.changeIt(page, look));
  await day.handItOut(page, look);

  const lists = await page.locator(".dispatch").count();
  const printed = execFileSync("pdftotext", ["-layout", "-", "-"], {
    input: await page.pdf({ preferCSSPageSize: true }),
  });
  const pages = printed.toString().split("\f").slice(0, -1);
  assert.equal(pages.length, lists);
  assert.match(
    pages[0],
    new RegExp(`^\\s*Saw · Mon 4 Mar 2024.*week 10, replan 1.*Shaft +5 .*Page 1 of ${lists}\\s*$`, "s"),
  );

  const csv = await download(page, "CSV");
  assert.equal(csv.name, "week 10, replan 1 schedule.csv");
  assert.match(csv.bytes.toString(), /\nRush,10,Saw,/);
  assert.equal((await download(page, "Excel")).bytes.toString("latin1", 0, 2), "PK");
  assert.equal(JSON.parse((await download(page, "JSON")).bytes).orders.length, 4);
  assert.match((await download(page, "SVG")).bytes.toString(), /<svg .*Proved best/);

  const id = planId(page);
  await press(page, "Rename");
  await enter(page, "Name", "Released on Monday");
  await page.getByRole("dialog").getByRole("button", { name: "Rename" }).click();
  await shows(page, "h1", "Released on Monday");
  await page.getByLabel("Keep").click();
  await openTab(page, "Plans");
  await page.getByLabel("Find a plan").fill("monday");
  await shows(page, ".plans", /^Released on MondayKeptProved best[^A-Z]*[A-Z][^A-Z]*$/);
  await page.locator(".plans a").click();
  await press(page, "Delete");
  await page.getByRole("dialog").getByRole("button", { name: "Delete" }).click();
  await shows(page, "main", "No plan has such a name");
  assert.equal((await fetch(`${server.url}v1/jobs/${id}`)).status, 404);
});

scenario("every change can be made from the keyboard", async (page, server) => {
  const modes = ["Saw", "Spare"].map((id) => ({ id, duration: 60, demands: { [id]: 1 } }));
  const request = structuredClone(WORKS);
  request.problem.resources.push({ id: "Spare", calendar: "days" });
  request.problem.orders.push({ id: "Free", due: "2024-03-05", operations: [{ id: "10", modes }] });
  await openPlan(page, server, request);
  const keys = async (...names) => {
    for (const name of names) await page.keyboard.press(name);
  };
  /** Tabs on until the control has the focus, which fails for one that the keyboard cannot reach. */
  async function reach(control) {
    const element = await control.elementHandle();
    const wayTo = (element) => {
      const place = document.activeElement.compareDocumentPosition(element);
      return place && (place & Node.DOCUMENT_POSITION_PRECEDING ? "Shift+Tab" : "Tab");
    };
    for (let tabs = 0, key; (key = await element.evaluate(wayTo)); tabs++) {
      assert.ok(tabs < 80);
      await keys(key);
    }
  }
  const use = (name) => reach(page.getByRole("button", { name })).then(() => keys("Enter"));
  const listed = (text) => shows(page, ".edits li", text);

  await keys("/");
  await page.keyboard.type("Free");
  await reach(page.getByRole("application"));
  await keys("d", "ArrowRight", "Shift+ArrowRight");
  await listed("Pin Free · 10 at Mon 4 Mar, 10:05 on Spare.");
  await keys("Shift+ArrowUp");
  await listed("Pin Free · 10 at Mon 4 Mar, 10:05 on Saw.");
  await keys("Control+z");
  await listed("on Spare.");
  await keys("Enter");
  await enter(page, "Start", "2024-03-09T07:00");
  await use("Pin it there");
  await listed("Pin Free · 10 at Sat 9 Mar, 07:00 on Spare.");

  await use("Change the order");
  await enter(page, "Due date", "2024-03-11");
  await reach(page.getByLabel("Weight"));
  await keys("3", "Enter");
  await listed("Free is due Mon 11 Mar.");
  await use("Extra shift");
  await use("Add to the changes");
  await listed("An extra shift from Sat 9 Mar, 06:00 to Sat 9 Mar, 14:00, in days.");

  await reach(page.getByLabel("Search the chart"));
  await page.keyboard.type("Going");
  await keys("Enter");
  await use("Report progress");
  await keys("u");
  await reach(page.getByLabel("Work left"));
  await keys("3", "0", "Enter");
  await listed("Going · 10 began at Mon 4 Mar, 09:00, with 30 min to go.");

  await page.reload();
  await use("Replan");
  await shows(page, "h1", "replan 1");
  await isSolved(page);
  const { operations, orders } = await api(server.url, `jobs/${planId(page)}/schedule`);
  assert.equal(operations.find(({ order }) => order === "Free").start_at, "2024-03-09T07:00:00+01:00");
  assert.equal(operations.find(({ order }) => order === "Going").end_at, "2024-03-04T10:30:00+01:00");
  assert.equal(orders.at(-1).due_at, "2024-03-12T00:00:00+01:00");
  assert.equal((await api(server.url, `jobs/${planId(page)}/request`)).problem.orders.at(-1).weight, 3);
  await page.getByRole("link", { name: "Works", exact: true }).click();
  await shows(page, "h1", /^Works$/);
  await shows(page, ".tabs", "Changes (0)");
});

scenario("changes that allow no plan are still there to be mended", async (page, server) => {
  await openPlan(page, server, WORKS);
  await page.getByLabel("Search the chart").fill("Hub");
  await page.keyboard.press("Enter");
  await press(page, "Move");
  await enter(page, "Start", "2024-03-04T15:00");
  await press(page, "Pin it there");
  await press(page, "Replan");
  await shows(page, ".verdict", "No plan is possible");
  await shows(page, ".outcome", "Hub");
  await page.getByRole("link", { name: "Back to the last plan" }).click();
  await shows(page, ".edits li", "Pin Hub · 10 at Mon 4 Mar, 15:00");
});
