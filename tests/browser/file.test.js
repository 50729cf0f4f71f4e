import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { api, scenarios } from "./harness.js";
import { assertAccessible, drop, enter, isRead, isSolved, openPlan, planId, press, shows } from "./planner.js";
import { ROUTING, SHOP, SHOP_HOURS, SHOP_START } from "./plants.js";

const scenario = scenarios();
const valueOf = (page, label) => page.getByLabel(label, { exact: true }).inputValue();
const requestOf = (page, server) => api(server.url, `jobs/${planId(page)}/request`);

scenario("unknown headers are mapped once, and remembered with the hours for the next such file", async (page) => {
  const table = "Ticket,Cell,Span\nA,Saw,2\nA,Lathe,3\n";
  await drop(page, { "monday.csv": table });
  await shows(page, "#faults", "A table needs a header");
  for (const [header, role] of Object.entries({ Ticket: "order", Cell: "resource", Span: "duration" })) {
    await page.getByLabel(`Read “${header}” as`).selectOption(role);
    await isRead(page);
  }
  await page.getByLabel("Durations without a unit").selectOption("hour");
  await enter(page, "Working hours", SHOP_HOURS);
  await enter(page, "Plan starts", SHOP_START);
  await enter(page, "Time zone", "Asia/Tokyo");
  await shows(page, ".file", "Read as 1 order, 2 operations");

  await page.reload();
  await drop(page, { "tuesday.csv": `${table}B,Saw,1\n` });
  await shows(page, ".file", /Read as 2 orders.*As for the last such file/);
  assert.equal(await valueOf(page, "Time zone"), "Asia/Tokyo");
  await press(page, "Schedule");
  await shows(page, ".figures", "Mon 4 Mar, 11:00");

  await drop(page, { "other.csv": ROUTING });
  assert.equal(await valueOf(page, "Working hours"), "");
});

scenario(
  "a file's own settings win over those chosen for another, and the page says which hold",
  async (page, server) => {
    await drop(page, { "first.csv": SHOP });
    await enter(page, "Plan starts", SHOP_START);
    await enter(page, "Time zone", "Asia/Tokyo");
    await enter(page, "Working hours", SHOP_HOURS);

    const settings = "Name,From the sheet\nStart,2024-04-08 06:00\nZone,Europe/Lisbon\n";
    await drop(page, { "second.csv": SHOP, "settings.csv": settings });
    assert.equal(await page.locator("#source-zone").innerText(), "From the file");
    assert.equal(await page.locator("#source-shifts").innerText(), "As for the last such file");
    await press(page, "Schedule");
    await shows(page, "h1", "From the sheet");
    const { time } = (await requestOf(page, server)).problem;
    assert.deepEqual([time.start, time.zone], ["2024-04-08T06:00:00", "Europe/Lisbon"]);

    await drop(page, {
      "template.xlsx": readFileSync(new URL("../../examples/tables/template.xlsx", import.meta.url)),
    });
    assert.equal(await valueOf(page, "Time zone"), "Europe/Berlin");
    await enter(page, "Time zone", "Europe/Rome");
    await shows(page, "#source-zone", "Yours, in place of the file’s Europe/Berlin");
  },
);

scenario(
  "a refusal clears the old plan and points at its cell, and a button settles an ambiguity",
  async (page, server) => {
    await openPlan(page, server, ROUTING);
    await drop(page, {
      "long.csv": `${ROUTING}${"Pin;;Saw;5;West\n".repeat(40)}Bolt;10;Saw;soon;West\n`.replaceAll(";;", ";10;"),
    });
    await shows(page, "#faults", 'Row 46, column D "Duration (min)": "soon" is not a duration');
    assert.equal(await page.locator("canvas").count(), 0);
    await press(page, "D46");
    assert.equal(await page.locator("td.faulty:focus").innerText(), "soon");
    await assertAccessible(page);

    await drop(page, { "due.csv": "order,operation,resource,duration (h),due\nA,1,Saw,3,03/04/2024\n" });
    await shows(page, "#faults", /Row 2, column E.*3 April 2024.*4 March 2024/);
    await enter(page, "Plan starts", "2024-04-03T23:00");
    await press(page, "Use this: dmy");
    await press(page, "Schedule");
    await shows(page, ".figures", "Total lateness2 h");
  },
);

scenario(
  "two files are read together, and a double click makes one plan",
  async (page, server) => {
    const routings = "Product,Operation,Machine,Time per piece (min)\nShaft,10,Saw,2\n";
    await drop(page, { "orders.csv": "Order,Product,Quantity\nA,Shaft,10\nB,Shaft,5\n", "routings.csv": routings });
    await page.getByRole("button", { name: "Schedule" }).dblclick();
    await isSolved(page);
    await shows(page, ".figures", "Length30 min");
    assert.equal((await api(server.url, "jobs")).jobs.length, 1);
  },
  { service: {} },
);

scenario("a request keeps its long name, takes a goal, and says that it takes no start", async (page, server) => {
  const name = `Week 12 ${"of the hall by the river ".repeat(8)}in full`;
  const orders = [{ id: "A", due: 3, operations: [{ id: "1", duration: 5 }] }];
  await drop(page, {
    "request.json": JSON.stringify({ problem: { resources: [], orders, objective: { makespan: 1 } }, name }),
  });
  assert.ok(await page.getByLabel("Plan starts").isDisabled());
  await shows(page, "#source-start", "only a table takes this");
  await page.getByLabel("Goal").selectOption("tardy_orders");
  await press(page, "Schedule");
  await isSolved(page);
  await shows(page, ".figures", "Fewest late orders");
  assert.deepEqual((await requestOf(page, server)).problem.objective, { tardy_orders: 1 });
  const title = await page.locator("h1").evaluate((h1) => [h1.textContent, h1.scrollWidth <= h1.clientWidth]);
  assert.deepEqual(title, [name, true]);
});
