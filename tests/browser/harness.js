// A real server on a free loopback port, and a real browser.

import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { chromium } from "playwright-core";

/** Generous, because the machine may be busy. Nothing waits this long unless it fails. */
const PATIENCE_MS = 90_000;

export const launch = () =>
  chromium.launch({
    executablePath: process.env.CHROMIUM,
    args: [
      "--disable-gpu",
      "--disable-quic",
      "--no-first-run",
      "--disable-background-networking",
      "--disable-component-update",
      "--disable-sync",
    ],
  });

export async function serve({ keys, more = [] } = {}) {
  const folder = mkdtempSync(join(tmpdir(), "takt-page-"));
  const flags = ["serve", "--listen", "127.0.0.1:0", "--workers", "1", "--database-url", `sqlite://${folder}/takt.db`];
  if (keys) {
    writeFileSync(join(folder, "keys"), keys, { mode: 0o600 });
    flags.push("--api-keys-file", join(folder, "keys"));
  }
  const server = spawn(process.env.TAKT, [...flags, ...more], { stdio: ["ignore", "pipe", "pipe"] });
  const ended = once(server, "exit");
  let log = "";
  const url = await new Promise((resolve, reject) => {
    for (const stream of [server.stdout, server.stderr]) {
      stream.on("data", (chunk) => {
        const address = /listening on http:..(127\.0\.0\.1:\d+)\D/.exec((log += chunk));
        if (address) resolve(`http://${address[1]}/`);
      });
    }
    ended.then(() => reject(new Error(`the server ended: ${log}`)), reject);
  });
  const stop = async () => {
    server.kill("SIGKILL");
    await ended;
    rmSync(folder, { recursive: true });
  };
  return { url, stop, log: () => log };
}

/** Runs `steps` on a fresh page, and fails on any script error, policy violation or outside request. */
export async function onPage(browser, url, options, steps) {
  const context = await browser.newContext({ viewport: { width: 1500, height: 1000 }, ...options });
  context.setDefaultTimeout(PATIENCE_MS);
  const page = await context.newPage();
  const problems = [];
  page.on("pageerror", (error) => problems.push(error.stack));
  page.on("console", (message) => {
    // Chromium logs the refusals that some tests provoke.
    if (message.type() === "error" && !/status of (400|401|422)/.test(message.text())) problems.push(message.text());
  });
  page.on("request", (request) => request.url().includes(new URL(url).host) || problems.push(request.url()));
  try {
    await page.goto(url);
    await steps(page);
  } finally {
    await context.close();
    assert.deepEqual(problems, []);
  }
}

export async function schedule(page, { example, name = "plan.csv", text, seconds = 60 }) {
  if (example) await page.getByLabel("Or an example").selectOption(example);
  else
    await page
      .locator("#file")
      .setInputFiles({ name, mimeType: "application/vnd.ms-excel", buffer: Buffer.from(text) });
  await page.getByLabel("Time limit").fill(String(seconds));
  await page.getByRole("button", { name: "Schedule" }).click();
}

export async function download(page, label) {
  const [file] = await Promise.all([
    page.waitForEvent("download"),
    page.getByRole("button", { name: label, exact: true }).click(),
  ]);
  return { name: file.suggestedFilename(), bytes: readFileSync(await file.path()) };
}

export const shows = (page, selector, text) => page.locator(selector, { hasText: text }).first().waitFor();

/** What the chart has drawn, after the next frame. */
export const picture = (page) =>
  page.evaluate(async () => {
    await new Promise((resolve) => requestAnimationFrame(() => requestAnimationFrame(resolve)));
    return document.querySelector("canvas").toDataURL();
  });
