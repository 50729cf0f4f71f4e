import assert from "node:assert/strict";
import { test } from "node:test";
import { api, launch, onPage, serve } from "../harness.js";
import { drop, enter, isSolved, planId, press, shows } from "../planner.js";
import { ROUTING, jobShop } from "../plants.js";
import { freePort, startPostgres, startProxy } from "./programs.js";

test("two processes on PostgreSQL, behind a reverse proxy that answers 502 for a while", async (t) => {
  let processes = [];
  t.after(() => Promise.all(processes.map(({ stop }) => stop())));
  const postgres = await startPostgres();
  t.after(postgres.stop);
  const ports = [await freePort(), await freePort()];
  const startAll = async () =>
    (processes = await Promise.all(ports.map((port) => serve({ port, database: postgres.url }))));
  await startAll();
  const proxy = await startProxy(ports);
  t.after(proxy.stop);
  const browser = await launch();
  t.after(() => browser.close());

  await onPage(browser, proxy.url, {}, async (page) => {
    await drop(page, { "long.csv": jobShop() });
    await enter(page, "Seconds to search", "900");
    await press(page, "Schedule");
    await shows(page, ".heading", /Improving.*All done/);
    const second = await page.context().newPage();
    await second.goto(proxy.url);
    await drop(second, { "short.csv": ROUTING });

    await Promise.all(processes.map(({ drain }) => drain()));
    assert.equal((await fetch(`${proxy.url}healthz`)).status, 502);
    await shows(page, ".banner", "The service does not answer");
    await shows(page, ".figures", "All done");
    await press(second, "Schedule");
    await shows(second, ".failure", /was not scheduled.*502/);

    await startAll();
    for (const tab of [page, second]) await tab.locator(".banner").first().waitFor({ state: "detached" });
    await press(second, "Schedule");
    await isSolved(second);
    await press(page, "Cancel and keep the best");
    await shows(page, ".heading", /Cancelled.*All done/);
    assert.equal((await api(proxy.url, "jobs")).jobs.length, 2);

    // A job fails only after it has killed three processes, so that state is written here.
    postgres.execute(`UPDATE jobs SET status = 'failed', error = 'it used all memory' WHERE id = '${planId(page)}'`);
    await shows(page, ".heading", /Failed.*All done.*The search failed: it used all memory/);
  });
});
