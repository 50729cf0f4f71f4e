import { test } from "node:test";
import { firefox } from "playwright-core";
import * as day from "../day.js";
import { onPage, serve } from "../harness.js";

/** Firefox would otherwise ask its maker's hosts for updates, lists and experiments. */
const firefoxUserPrefs = {
  "network.dns.disabled": true,
  "network.captive-portal-service.enabled": false,
  "network.connectivity-service.enabled": false,
};

test("the planner's day in Firefox", async (t) => {
  const server = await serve();
  t.after(server.stop);
  // This channel drives a stock Firefox, over WebDriver BiDi.
  const browser = await firefox.launch({
    channel: "moz-firefox",
    executablePath: process.env.FIREFOX,
    firefoxUserPrefs,
  });
  t.after(() => browser.close());
  await onPage(browser, server.url, {}, async (page) => {
    const look = () => {};
    await day.bringTheFile(page, look);
    await day.seeThePlan(page, look);
    await day.findTheTrouble(page, look);
    await day.compare(page, look, server.url, await day.changeIt(page, look));
    await day.handItOut(page, look);
  });
});
