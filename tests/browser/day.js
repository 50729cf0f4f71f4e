// A planner's day, step by step. `look` is called wherever the page has come to rest.

import assert from "node:assert/strict";
import { api } from "./harness.js";
import { drop, enter, isRead, isSolved, openTab, planId, press, selectedBox, shows, texts } from "./planner.js";
import { SHOP, SHOP_HOURS, SHOP_START } from "./plants.js";

const rowsOf = (page, name) => page.getByRole("region", { name, exact: true }).locator("tbody th").allTextContents();

export async function bringTheFile(page, look) {
  await shows(page, "main", "None yet");
  await look();
  await drop(page, { "week 10.csv": SHOP });
  await shows(page, ".sheets tbody tr", /WO-1001.*Saw.*Base plate/);
  assert.equal(await page.getByLabel("Goal").inputValue(), "makespan");
  await enter(page, "Working hours", SHOP_HOURS);
  await enter(page, "Plan starts", SHOP_START);
  await page.getByLabel("Read “Wanted” as").selectOption("due");
  await shows(page, ".settings", "Because there are due dates");
  await isRead(page);
  assert.equal(await page.getByLabel("Goal").inputValue(), "on-time");
  await look();
  await press(page, "Schedule");
  await isSolved(page);
}

export async function seeThePlan(page, look) {
  await shows(page, ".figures", /Deliver on time.*1 of 3.*Total lateness11 h.*Tue 5 Mar, 11:00.*Length1 d 5 h/);
  const labels = async () => (await texts(page)).map(({ text }) => text);
  assert.equal((await labels()).filter((text) => /^100\d$/.test(text)).length, 7);
  assert.ok(!(await labels()).includes("22:00"));
  await page.getByLabel("Fold closed time").uncheck();
  assert.ok((await labels()).includes("22:00"));
  await page.getByLabel("Fold closed time").check();
  await page.getByLabel("Label").selectOption("Part");
  assert.ok((await labels()).includes("Shaft"));
  await look();
}

export async function findTheTrouble(page, look) {
  await openTab(page, "Orders");
  await shows(page, ".grid tbody tr:first-child", /WO-1002.*11 h late.*Shaft.*South/);
  await press(page, "Qty");
  await page.locator("[aria-sort=ascending]").waitFor();
  assert.deepEqual(await rowsOf(page, "Orders"), ["WO-1002", "WO-1001", "WO-1003"]);
  await page.getByLabel("Search the orders").fill("south");
  await shows(page, ".tools", "2 of 3 orders");
  await page.getByLabel("Filter by").selectOption("Part");
  await page.getByLabel("Part is").selectOption("Shaft");
  await shows(page, ".tools", "1 of 3 orders");
  await press(page, "Why is it late?");
  await shows(page, ".explanation", /Its own work9 h/);
  await look();
  await page.getByLabel("Search the orders").fill("");
  await openTab(page, "Load");
  // Six and a half of the saw's eight hours.
  await shows(page, ".grid tr", /^Saw50 %6.5 h81 %6.5 h0 %/);
  await look();
}

export async function changeIt(page, look) {
  await openTab(page, "Chart");
  await page.getByLabel("Search the chart").fill("WO-1001");
  await press(page, /^20Lathe|^20 Lathe/);
  const [from, sheet] = [await selectedBox(page), await page.locator(".gantt canvas").boundingBox()];
  const other = (await page.locator(".steps .current").innerText()).includes("Lathe 1") ? "Lathe 2" : "Lathe 1";
  const drawn = await texts(page);
  const target = {
    x: drawn.findLast(({ text }) => text === "08:00").x - 3,
    y: drawn.find(({ text }) => text === other).y,
  };
  await page.mouse.move(from.x + 5, from.y + from.height / 2);
  await page.mouse.down();
  await page.mouse.move(sheet.x + target.x + 5, sheet.y + target.y, { steps: 4 });
  await page.mouse.up();
  await shows(page, ".edits li", `Pin WO-1001 · 20 at Tue 5 Mar, 08:00 on ${other}.`);

  await press(page, "Machine down");
  await page.getByRole("dialog").getByLabel("Resource").selectOption("Saw");
  await enter(page, "From", "2024-03-04T06:00");
  await enter(page, "To", "2024-03-04T09:00");
  await look();
  await press(page, "Add to the changes");
  await press(page, "New order");
  await enter(page, "Order", "Rush");
  await enter(page, "With the steps of", "WO-1003");
  await press(page, "Get its date");
  await shows(page, ".quote", /promised for (Mon 4|Tue 5) Mar, \d\d:\d\d/);
  await look();
  await press(page, "Add to the changes");
  await shows(page, ".edits", "Add Rush, with 2 steps");
  await press(page, "Undo");
  await shows(page, ".tabs", "Changes (2)");
  await press(page, "Redo");
  await shows(page, ".tabs", "Changes (3)");
  await look();
  return other;
}

export async function compare(page, look, url, pinnedOn) {
  const parent = planId(page);
  await press(page, "Replan");
  await shows(page, "h1", "week 10, replan 1");
  await isSolved(page);
  await shows(page, ".compare", /Beside week 10.*Late orders1 of 3\d of 4/);
  await shows(page, ".compare tr", /^RushNew/);
  await shows(page, ".compare tr", new RegExp(`^WO-1001 · 20.*elsewhere.*Tue 5 Mar, 08:00 · ${pinnedOn}$`));
  await look();
  const { operations } = await api(url, `jobs/${planId(page)}/schedule`);
  assert.equal(Math.min(...operations.filter((row) => row.demands.Saw).map((row) => row.start)), 180);
  assert.equal((await api(url, `jobs/${planId(page)}`)).parent, parent);
}

export async function handItOut(page, look) {
  await openTab(page, "Dispatch lists");
  await shows(page, ".dispatch", /Saw · Mon 4 Mar 2024.*week 10, replan 1.*PartQty/);
  await page.getByRole("combobox", { name: "Day" }).selectOption("All days");
  await shows(page, ".dispatch", /Outside · Tue 5 Mar 2024.*10:00.*WO-100130Base plate20/);
  await look();
}
