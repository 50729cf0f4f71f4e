import assert from "node:assert/strict";
import { after, before, test } from "node:test";
import { download, launch, onPage, picture, schedule, serve, shows } from "./harness.js";

// The saw cuts the shaft first, so the lathe is busy from 20 to 155.
const ROUTING = `Order;Step;Machine;Duration (min);Customer
Shaft;10;Saw;20;North
Shaft;20;Lathe;90;North
Flange;10;Saw;30;South
Flange;20;Lathe;45;South
`;

let browser, server;
before(async () => {
  server = await serve();
  browser = await launch();
});
after(async () => {
  await browser?.close();
  await server?.stop();
});

const scenario = (name, steps, options = {}) => test(name, () => onPage(browser, server.url, options, steps));

async function solved(page, text = ROUTING, name = "plan.csv") {
  await schedule(page, { text, name });
  await shows(page, "#job-status", "Proved best");
  await page.waitForFunction(() => document.querySelector("#progress .objective"));
  await picture(page);
}

scenario("a dropped table becomes a chart and four downloads", async (page) => {
  const dataTransfer = await page.evaluateHandle((text) => {
    const transfer = new DataTransfer();
    transfer.items.add(new File([text], "week 12.csv"));
    return transfer;
  }, ROUTING);
  await page.dispatchEvent("#drop", "drop", { dataTransfer });
  await page.keyboard.press("Enter");
  await shows(page, "#verdict", "proved best");
  await shows(page, "#figures", "2 h 35 min");
  await shows(page, "#jobs [aria-current]", "week 12.csv");
  await shows(page, "#warnings", '"Customer"');
  assert.deepEqual(await page.locator("#load .name").allTextContents(), ["Lathe", "Saw"]);

  const csv = await download(page, "CSV");
  assert.equal(csv.name, "week 12 schedule.csv");
  assert.match(
    csv.bytes.toString(),
    /^order,operation,resource,start,end,Customer\r\n.*\r\nShaft,20,Lathe,20,110,North\r\n/,
  );
  assert.equal((await download(page, "Excel")).bytes.toString("latin1", 0, 2), "PK");
  assert.equal(JSON.parse((await download(page, "JSON")).bytes).makespan, 155);
  assert.match((await download(page, "Chart")).bytes.toString(), /<svg .*Proved best/);

  await page.reload();
  await shows(page, "#figures", "2 h 35 min");
});

scenario("the chart answers the keyboard, the pointer and the search", async (page) => {
  await solved(page);
  const fitted = await picture(page);
  await page.getByRole("button", { name: "Fit" }).focus();
  await page.keyboard.press("Tab");
  await shows(page, "#details", "Shaft · 10");
  await page.keyboard.press("ArrowDown");
  await shows(page, "#details", /Shaft · 20.*Lathe.*1 h 30 min.*North/);
  await page.keyboard.press("ArrowRight");
  await shows(page, "#details", "Flange · 20");
  await page.keyboard.press("Escape");
  await page.keyboard.press("+");
  const zoomed = await picture(page);
  assert.notEqual(zoomed, fitted);
  await page.keyboard.press("Shift+ArrowRight");
  assert.notEqual(await picture(page), zoomed);
  await page.keyboard.press("0");
  assert.equal(await picture(page), fitted);

  const { width, height } = await page.locator("canvas").boundingBox();
  await page.locator("canvas").hover({ position: { x: width / 2, y: height - 16 } });
  await shows(page, "#details", "Shaft · 20");

  await page.getByText("By order").click();
  assert.notEqual(await picture(page), fitted);
  await page.getByLabel("Search the chart").fill("south lathe");
  await shows(page, "#matches", "1 operation;");
  await page.keyboard.press("Enter");
  await shows(page, "#details", "Flange · 20");
});

scenario("a fault names its row, and an ambiguity is settled with a button", async (page) => {
  await schedule(page, { text: ROUTING.replace("90", "soon") });
  await shows(page, "#failure", 'Row 3, column D "Duration (min)": "soon" is not a duration');

  await page.getByText("How to read a table").click();
  await page.getByLabel("Plan starts").fill("2027-04-03T23:00");
  await schedule(page, { text: "order,operation,resource,duration (h),due\nA,1,Saw,3,03/04/2027\n" });
  await shows(page, "#failure", /Row 2, column E.*3 April 2027.*4 March 2027/);
  await page.getByRole("button", { name: "Use this: dmy" }).click();
  await shows(page, "#late", "A 2 h late");
  assert.ok(await page.locator("#failure").isHidden());
});

scenario(
  "times are the plant's, across a clock change and in a browser elsewhere",
  async (page) => {
    const time = { start: "2027-03-28T00:00:00", zone: "Europe/Berlin", unit: "hour" };
    const orders = [{ id: "A", operations: [{ id: "1", duration: 5, demands: { oven: 1 } }] }];
    await solved(page, JSON.stringify({ problem: { time, resources: [{ id: "oven" }], orders } }), "night.json");
    await shows(page, "#figures", /Sun 28 Mar, 06:00.*5 h/);
  },
  { timezoneId: "America/Los_Angeles" },
);

scenario("conflicting limits are listed", async (page) => {
  await schedule(page, { text: "order,operation,resource,duration,deadline\nLeft,1,Saw,3,4\nRight,1,Saw,3,4\n" });
  await shows(page, "#verdict", "No schedule is possible");
  await shows(page, "#conflict", /Left.*Right/);
  assert.ok(await page.locator("#results").isHidden());
});

scenario("markup in a name or an id stays text", async (page) => {
  const markup = "<b>x</b>";
  await solved(page, `order,operation,resource,duration,${markup}\n${markup},1,${markup},3,${markup}\n`, "<b>.csv");
  await page.getByLabel("Search the chart").fill(markup);
  await page.keyboard.press("Enter");
  await shows(page, "#details", `${markup} · 1`);
  await shows(page, "#load", markup);
  assert.equal(await page.locator("b").count(), 0);

  const svg = (await download(page, "Chart")).bytes.toString();
  const viewer = await page.context().newPage();
  const texts = await viewer.evaluate((svg) => {
    const parsed = new DOMParser().parseFromString(svg, "image/svg+xml");
    return [...parsed.querySelectorAll("parsererror, b, text")].map((node) => `${node.localName} ${node.textContent}`);
  }, svg);
  assert.ok(texts.includes(`text ${markup}`) && texts.every((text) => text.startsWith("text ")), texts.join("\n"));
});

scenario("10,000 operations are drawn while solving, and cancelling keeps them", async (page) => {
  // No search proves a job shop of 100 orders on 100 machines, so this job runs until it is cancelled.
  let state = 1;
  const random = () => (state = (state * 48271) % 2147483647);
  const route = () => Array.from({ length: 100 }, (_, machine) => [random(), machine]).sort((a, b) => a[0] - b[0]);
  const order = (_, index) =>
    route().map(([, machine], step) => `J${index},${step},M${machine},${1 + (random() % 99)}`);
  await schedule(page, {
    text: ["order,operation,resource,duration", ...Array.from({ length: 100 }, order).flat()].join("\n"),
    seconds: 600,
  });
  await shows(page, "#figures", "10,000");
  await shows(page, "#verdict", /The best schedule so far is at most \d+\.\d %/);
  await page.getByRole("button", { name: "Cancel and keep the best" }).click();
  await shows(page, "#job-status", "Cancelled");

  const whole = await picture(page);
  await page.locator("canvas").hover();
  await page.keyboard.down("Control");
  await page.mouse.wheel(0, -600);
  await page.keyboard.up("Control");
  assert.notEqual(await picture(page), whole);
  assert.equal((await download(page, "CSV")).bytes.toString().trim().split("\n").length, 10_001);
});

scenario("the chart follows a job's events as the schedule improves", async (page) => {
  // When a real search improves is up to the machine, so here the stream and the schedule are scripted.
  const job = { id: "scripted", status: "running", outcome: "feasible", created_at: "2027-03-22T06:00:00Z" };
  let end = 90;
  await page.route("**/scripted/events", (route) =>
    route.fulfill({ body: `event: job\ndata: ${JSON.stringify({ ...job, objective: end, gap: 1 - 60 / end })}\n\n` }),
  );
  await page.route("**/scripted/progress", (route) =>
    route.fulfill({ json: { points: [{ elapsed_s: 1, objective: end, lower_bound: 60 }] } }),
  );
  await page.route("**/scripted/schedule?*", (route) => {
    const operations = [{ order: "A", operation: "1", start: end - 60, end, demands: { saw: 1 } }];
    const rest = { orders: [{ id: "A", start: 0, end }], resources: [{ id: "saw", utilization: 1 }] };
    return route.fulfill({ json: { objective: end, makespan: end, operations, ...rest } });
  });
  await page.goto(`${server.url}#scripted`);
  await shows(page, "#figures", "Length90");
  const first = await picture(page);
  end = 61;
  await shows(page, "#figures", "Length61");
  await shows(page, "#verdict", "at most 1.7 % from the best possible");
  await shows(page, "#progress", "Best found: 61");
  assert.notEqual(await picture(page), first);
});

scenario(
  "the template fits a narrow, dark window",
  async (page) => {
    await schedule(page, { example: "A week in a machine shop", seconds: 600 });
    await shows(page, "#figures", "of 18 orders");
    await page.evaluate(() => document.querySelector("#cancel").click());
    await picture(page);
    assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth));
    const corner = () =>
      [...document.querySelector("canvas").getContext("2d").getImageData(1, 1, 1, 1).data].slice(0, 3);
    assert.ok((await page.evaluate(corner)).every((channel) => channel < 60));
    await page.emulateMedia({ colorScheme: "light" });
    await picture(page);
    assert.deepEqual(await page.evaluate(corner), [255, 255, 255]);
  },
  { viewport: { width: 360, height: 740 }, colorScheme: "dark" },
);

test("a service with keys asks for one, and sends it only as a header", async (t) => {
  const key = "a-key-for-this-test-only";
  const guarded = await serve({ keys: `plant:${key}\n` });
  t.after(guarded.stop);
  await onPage(browser, guarded.url, {}, async (page) => {
    const addresses = [];
    page.on("request", (request) => addresses.push(request.url()));
    for (const [note, attempt] of [
      ["needs a key", "wrong"],
      ["not accepted", key],
    ]) {
      await shows(page, "dialog[open]", note);
      await page.getByLabel("Key", { exact: true }).fill(attempt);
      await page.keyboard.press("Enter");
    }
    await shows(page, "#jobs-note", "None yet");
    await solved(page);
    assert.match((await download(page, "CSV")).bytes.toString(), /Shaft,20,Lathe/);
    assert.ok(addresses.every((address) => !address.includes(key)));
  });
});

test("the page comes with a strict content security policy", async () => {
  const policy = (await fetch(server.url)).headers.get("content-security-policy");
  assert.match(policy, /^default-src 'none'; script-src 'self';/);
  assert.doesNotMatch(policy, /unsafe|\*/);
});
