import assert from "node:assert/strict";
import { api, scenarios } from "./harness.js";
import {
  assertAccessible,
  download,
  drop,
  frames,
  isSolved,
  openPlan,
  openTab,
  picture,
  press,
  selectedBox,
  shows,
  texts,
} from "./planner.js";
import { ROUTING, WORKS, jobShop } from "./plants.js";

const scenario = scenarios();
const search = (page, text) => page.getByLabel("Search the chart").fill(text);

scenario("the chart answers the keyboard and the pointer", async (page, server) => {
  await openPlan(page, server, ROUTING);
  await page.getByRole("application").focus();
  const whole = await picture(page);
  for (const [key, said] of [
    ["ArrowRight", "Shaft · 10, Saw"],
    ["ArrowDown", "Shaft · 20, Lathe, 20 min to 1 h 50 min"],
    ["ArrowRight", "Flange · 20"],
  ]) {
    await page.keyboard.press(key);
    await shows(page, "main > [role=status]", said);
  }
  const { x, y } = await selectedBox(page);
  await page.mouse.move(x + 5, y + 5);
  await shows(page, ".tip", /Flange · 20.*45 min.*South/);
  await page.keyboard.press("Escape");
  await page.locator("aside").waitFor({ state: "detached" });
  await page.keyboard.down("Control");
  await page.mouse.wheel(0, -300);
  await page.keyboard.up("Control");
  await page.waitForFunction(() => document.querySelector(".gantt").scrollLeft > 0);
  await page.keyboard.press("0");
  await frames(page);
  assert.equal(await picture(page), whole);
  await page.mouse.click(x, y + 5);
  await shows(page, ".selection", /^Shaft/);
});

scenario(
  "an exact id wins the search, is scrolled to and stays selected; late is not in plate",
  async (page, server) => {
    const order = (_, index) => `J${60 - index},1,M${index},${10 + index},${index === 3 ? 5 : 500},plate`;
    await openPlan(
      page,
      server,
      ["order,operation,resource,duration,due,part", ...Array.from({ length: 60 }, order)].join("\n"),
    );
    await search(page, "J1");
    await shows(page, ".finder", "1 found");
    await page.keyboard.press("Enter");
    for (const button of ["Zoom in", "Whole plan"]) {
      await press(page, button);
      const { y, height } = await selectedBox(page);
      assert.ok(y > 0 && y + height < 800, `${y}`);
      assert.equal(await page.locator(".selection h2").innerText(), "J1");
    }
    await search(page, "late");
    await page.keyboard.press("Enter");
    await shows(page, ".selection h2", "J57");
    await shows(page, ".finder", "1 found");
    await search(page, "plate");
    await shows(page, ".finder", "60 found");
  },
);

scenario("a label is whole or absent at every zoom", async (page, server) => {
  const ids = Array.from({ length: 30 }, (_, index) => `Gearbox${"s".repeat(index % 7)}${index}x`);
  await openPlan(
    page,
    server,
    ["order,operation,resource,duration", ...ids.map((id, index) => `${id},1,Saw,${1 + index}`)].join("\n"),
  );
  const counts = new Set();
  for (let zoom = 0; zoom < 4; zoom++) {
    const labels = (await texts(page)).filter(({ text }) => !/^([\d,]*|Saw|Start)$/.test(text));
    assert.deepEqual(
      labels.filter(({ text, squeezedTo }) => !ids.includes(text) || squeezedTo),
      [],
    );
    counts.add(labels.length);
    await press(page, "Zoom in");
  }
  assert.ok(counts.size > 1 && Math.max(...counts) < ids.length);
});

scenario(
  "setups, loads, blocking, pins, progress and breakdowns each have their own look; stock and load add up",
  async (page, server) => {
    await openPlan(page, server, WORKS);
    const keys = await page
      .locator(".legend li")
      .evaluateAll((items) => items.map((item) => [item.textContent, item.firstChild.toDataURL()]));
    const kinds = [
      "Late order",
      "Setup",
      "Oven load",
      "Blocked",
      "Pinned",
      "Under way",
      "Finished",
      "Down",
      "Closed",
      "Due",
      "Due, missed",
    ];
    assert.deepEqual(
      keys.map(([name]) => name),
      kinds,
    );
    assert.equal(new Set(keys.map(([, look]) => look)).size, kinds.length);
    const drawn = (await texts(page)).map(({ text }) => text);
    assert.ok(
      ["Down", "Now", "oven ×2"].every((text) => drawn.includes(text)),
      drawn.join(),
    );
    await shows(page, ".figures", /Changeovers1 h.*Length11 h/);
    await assertAccessible(page);

    await openTab(page, "Stock");
    await shows(page, ".tab", "Lowest: 0.5, from Mon 4 Mar, 14:00. In the end: 0.5.");
    await assertAccessible(page);
    await openTab(page, "Load");
    // An hour each of setup and work, and two blocked, in the eleven from the first start to the last end.
    await shows(page, ".grid tr", /^Press36 %4 h/);
    await shows(page, ".grid tr", /^Setter9 %1 h/);
    await openTab(page, "Dispatch lists");
    await shows(page, ".dispatch", /Setter · Mon 4 Mar 2024.*\d\d:00Ring.*Set up Press for B/);
    await openTab(page, "Notes");
    await shows(page, ".plot", /Seconds of search.*less is better/);
    await assertAccessible(page);
  },
  { colorScheme: "dark" },
);

scenario(
  "times are the plant's, across a clock change and in a browser elsewhere",
  async (page, server) => {
    const time = { start: "2024-03-31T00:00:00", zone: "Europe/Berlin", unit: "hour" };
    const orders = [{ id: "A", release: 1, operations: [{ id: "1", duration: 4, demands: { oven: 1 } }] }];
    await page.clock.setFixedTime("2024-03-31T01:00:00Z");
    await openPlan(page, server, { problem: { time, resources: [{ id: "oven" }], orders } });
    await shows(page, ".figures", /Sun 31 Mar, 06:00Length4 h/);
    const drawn = await texts(page);
    const xOf = (wanted) => drawn.find(({ text }) => text === wanted)?.x;
    assert.equal(xOf("02:00"), undefined);
    assert.ok(Math.abs(xOf("Now") - xOf("03:00")) <= 1);
  },
  { timezoneId: "America/Los_Angeles" },
);

scenario("markup in a name or an id stays text", async (page) => {
  const markup = "<b>x</b>";
  await drop(page, { "<b>.csv": `order,operation,resource,duration,${markup}\n${markup},1,${markup},3,${markup}\n` });
  await shows(page, ".sheets td", markup);
  await press(page, "Schedule");
  await isSolved(page);
  await search(page, markup);
  await shows(page, ".selection h2", markup);
  for (const tab of ["Orders", "Load", "Dispatch lists"]) {
    await openTab(page, tab);
    await shows(page, `[role=region][aria-label="${tab}"]`, markup);
    assert.equal(await page.locator("b").count(), 0);
  }

  const svg = (await download(page, "SVG")).bytes.toString();
  const viewer = await page.context().newPage();
  const nodes = await viewer.evaluate((svg) => {
    const parsed = new DOMParser().parseFromString(svg, "image/svg+xml");
    return [...parsed.querySelectorAll("parsererror, b, text")].map((node) => `${node.localName} ${node.textContent}`);
  }, svg);
  assert.ok(nodes.includes(`text ${markup}`) && nodes.every((text) => text.startsWith("text ")), nodes.join("\n"));
});

scenario("10,000 operations are drawn while solving, and cancelling keeps them", async (page, server) => {
  const { id } = await api(server.url, "jobs?time_limit_s=600", { body: jobShop(100, 100) });
  await page.goto(`${server.url}#${id}`);
  await shows(page, ".verdict", /The best plan so far.*Searched for [\d.]+ (s|min), \d+ min left/);
  await press(page, "Cancel and keep the best");
  await shows(page, ".heading .status", "Cancelled");
  const whole = await picture(page);
  await press(page, "Zoom in");
  assert.notEqual(await picture(page), whole);
  assert.equal((await download(page, "CSV")).bytes.toString().trim().split("\n").length, 10_001);
});

scenario(
  "an example fits a narrow, dark window",
  async (page) => {
    const fits = () => page.locator("main").evaluate((main) => main.scrollWidth <= innerWidth);
    await press(page, "A week in a machine shop");
    await shows(page, ".file", "Read as 18 orders");
    assert.ok(await fits());
    await press(page, "Schedule");
    await shows(page, ".figures", "of 18");
    await frames(page);
    assert.ok(await fits());
    const corner = () =>
      [...document.querySelector(".gantt canvas").getContext("2d").getImageData(1, 1, 1, 1).data].slice(0, 3);
    assert.ok((await page.evaluate(corner)).every((channel) => channel < 60));
    await page.emulateMedia({ colorScheme: "light" });
    await frames(page);
    assert.deepEqual(await page.evaluate(corner), [255, 255, 255]);
  },
  { viewport: { width: 360, height: 740 }, colorScheme: "dark" },
);
