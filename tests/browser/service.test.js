import assert from "node:assert/strict";
import { api, scenarios } from "./harness.js";
import { assertAccessible, download, drop, isSolved, openPlan, openTab, picture, press, shows } from "./planner.js";
import { ROUTING, jobShop } from "./plants.js";

const scenario = scenarios();
const WITHOUT_WORKERS = { service: { workers: 0 } };

async function giveKey(page, key) {
  await page.getByLabel("Key", { exact: true }).fill(key);
  await page.keyboard.press("Enter");
}

scenario(
  "a shared address survives entering a key, and nothing of one tenant stays for the next",
  async (page, server) => {
    const [north, south] = ["a-key-for-the-north", "a-key-for-the-south"];
    const addresses = [];
    page.on("request", (request) => addresses.push(request.url()));
    const { id } = await api(server.url, "jobs?name=Secret&time_limit_s=600", { body: jobShop(), key: north });
    await page.goto(`${server.url}#${id}`);
    await shows(page, "h1", "needs a key");
    await assertAccessible(page);
    await giveKey(page, "wrong");
    await shows(page, "h1", "not accepted");
    await giveKey(page, north);
    await shows(page, ".heading", /Secret.*Improving.*All done/);
    await api(server.url, `jobs/${id}/cancel`, { method: "POST", key: north });
    await shows(page, ".heading .status", "Cancelled");
    assert.match((await download(page, "CSV")).bytes.toString(), /\nJ0,0,M/);

    const isClear = async () => assert.doesNotMatch(await page.content(), /Secret|<canvas/);
    await press(page, "API key");
    await giveKey(page, south);
    await shows(page, "h1", "This plan is not here");
    await isClear();
    await press(page, "API key");
    await giveKey(page, north);
    await openTab(page, "Plans");
    await shows(page, ".plans", "Secret");
    await press(page, "API key");
    await press(page, "Forget the key");
    await shows(page, "h1", "needs a key");
    await isClear();
    assert.ok(addresses.every((address) => !address.includes(north)));
  },
  { service: { keys: "north:a-key-for-the-north\nsouth:a-key-for-the-south\n" } },
);

scenario(
  "with seven plans watched in as many tabs, Cancel and Schedule still work",
  async (page, server) => {
    let tab;
    for (let count = 0; count < 7; count++) {
      const { id } = await api(server.url, "jobs", { body: ROUTING });
      tab = await page.context().newPage();
      await tab.goto(`${server.url}#${id}`);
      await shows(tab, ".heading .status", "Waiting");
    }
    await drop(page, { "eighth.csv": ROUTING });
    await press(page, "Schedule");
    await shows(page, ".heading", /eighth.*Waiting/);
    await press(tab, "Cancel and keep the best");
    await shows(tab, ".verdict", "Cancelled before a first plan was found");
  },
  WITHOUT_WORKERS,
);

scenario(
  "the list and the plan follow what other clients do",
  async (page, server) => {
    const names = Array.from({ length: 40 }, (_, index) => `Burst ${index}`);
    const ids = [];
    await shows(page, "main", "None yet");
    for (const name of names) ids.push((await api(server.url, `jobs?name=${name}`, { body: ROUTING })).id);
    await press(page, "Older plans");
    await shows(page, ".plans", "Burst 0");
    await api(server.url, `jobs/${ids[1]}`, { method: "DELETE" });
    await api(server.url, `jobs/${ids[0]}/cancel`, { method: "POST" });
    await shows(page, ".plans li:nth-child(39)", "Burst 0Cancelled");
    assert.deepEqual(await page.locator(".plans strong").allTextContents(), names.toSpliced(1, 1).toReversed());

    await page.getByRole("link", { name: "Burst 39" }).click();
    await shows(page, ".heading .status", "Waiting");
    await api(server.url, `jobs/${ids[39]}`, { method: "DELETE" });
    await shows(page, "h1", "This plan is not here");
  },
  WITHOUT_WORKERS,
);

scenario(
  "a plan that expires goes from the screen, and one that is kept stays",
  async (page, server) => {
    const problem = { resources: [], orders: [{ id: "A", operations: [{ id: "1", duration: 5 }] }] };
    const kept = await api(server.url, "jobs?wait=80", { body: { name: "Stays", keep: true, problem } });
    await openPlan(page, server, { name: "Goes", keep: true, problem });
    await page.getByLabel("Keep").click();
    await shows(page, "main", /This plan is not here.*expired/);
    await page.goto(`${server.url}#${kept.id}`);
    await isSolved(page);
  },
  { service: { more: ["--retention", "1s"] } },
);

scenario(
  "a frozen service is noticed, Cancelling shows meanwhile, and the page recovers",
  async (page, server) => {
    const { id } = await api(server.url, "jobs", { body: ROUTING });
    await page.goto(`${server.url}#${id}`);
    await shows(page, ".heading .status", "Waiting");
    server.signal("SIGSTOP");
    await press(page, "Cancel and keep the best");
    await shows(page, ".heading .status", "Cancelling…");
    await shows(page, ".banner", "The service does not answer");
    server.signal("SIGCONT");
    await shows(page, ".heading .status", "Cancelled");
    await page.locator(".banner").first().waitFor({ state: "detached" });
  },
  WITHOUT_WORKERS,
);

scenario("the chart follows the search, and Done never stands above an older plan", async (page, server) => {
  // When a real search improves is up to the machine, so here its answers are scripted.
  const job = {
    id: "scripted",
    status: "running",
    outcome: "feasible",
    attempts: 2,
    created_at: "2024-03-04T06:00:00Z",
  };
  let [end, isAway] = [90, false];
  await page.route("**/v1/jobs/scripted**", (route) => {
    const operations = [{ order: "A", operation: "1", start: end - 60, end, demands: { saw: 1 } }];
    const documents = {
      scripted: { ...job, started_at: job.created_at, objective: end, gap: 1 - 60 / end },
      request: { problem: { orders: [{ id: "A", operations: [{ id: "1" }] }] } },
      progress: { points: [{ elapsed_s: 4, objective: end, lower_bound: 60 }] },
      schedule: !isAway && { operations, orders: [{ id: "A", start: 0, end }], resources: [{ id: "saw" }] },
    };
    const json = documents[new URL(route.request().url()).pathname.split("/").at(-1)];
    return route.fulfill(json ? { json } : { status: 502, body: "Bad Gateway" });
  });
  await page.goto(`${server.url}#scripted`);
  await shows(page, ".figures", "All done90");
  const first = await picture(page);
  end = 70;
  await shows(page, ".figures", "All done70");
  assert.notEqual(await picture(page), first);

  [end, isAway, job.status, job.finished_at] = [61, true, "completed", "2024-03-04T09:00:00Z"];
  await shows(page, ".banner", "does not answer");
  await shows(page, ".heading", /Improving.*All done70/);
  isAway = false;
  // The three hours between its timestamps were downtime.
  await shows(page, ".heading", /Done.*All done61.*at most 1.7 % from the best possible. Searched for 4 s/);
});

scenario("limits that conflict are listed", async (page) => {
  await drop(page, { "tight.csv": "order,operation,resource,duration,deadline\nLeft,1,Saw,3,4\nRight,1,Saw,3,4\n" });
  await press(page, "Schedule");
  await shows(page, ".verdict", "No plan is possible");
  await shows(page, ".outcome", /Left.*Right/);
  await assertAccessible(page);
});

scenario("every example of the explorer works, and a link leads back", async (page, server) => {
  await openTab(page, "API");
  await page.locator(".opblock").first().waitFor();
  const { paths } = await page.evaluate(() => window.ui.specSelectors.specJson().toJS());
  const exampleOf = ({ requestBody }) => requestBody.content["application/json"].example;
  const { id } = await api(server.url, "jobs?wait=80", { body: exampleOf(paths["/v1/jobs"].post) });
  const answers = {};
  for (const [path, methods] of Object.entries(paths)) {
    for (const [method, operation] of Object.entries(methods).filter(([, { requestBody }]) => requestBody)) {
      const call = { method: method.toUpperCase(), body: exampleOf(operation) };
      assert.ok(call.body, `${method} ${path} has no example`);
      answers[path] = await api(server.url, path.replace("/v1/", "").replace("{id}", id), call);
    }
  }
  assert.equal(answers["/v1/check"].valid, true);
  await page.getByRole("link", { name: "The planner's page" }).click();
  await shows(page, "h1", "From your order list");
});

scenario(
  "the page comes with a strict content security policy, and its library with its licence",
  async (_, { url }) => {
    const policy = (await fetch(url)).headers.get("content-security-policy");
    assert.match(policy, /^default-src 'none'; script-src 'self';/);
    assert.doesNotMatch(policy, /unsafe|\*/);
    assert.match(await (await fetch(`${url}assets/vendor/preact-LICENSE.txt`)).text(), /MIT License/);
    const headers = { "if-none-match": (await fetch(`${url}assets/app.js`)).headers.get("etag") };
    assert.equal((await fetch(`${url}assets/app.js`, { headers })).status, 304);
  },
);
