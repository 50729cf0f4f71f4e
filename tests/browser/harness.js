// A real server on a free loopback port, and a real browser.

import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, before, test } from "node:test";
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

export async function serve({ keys, port = 0, workers = 1, database, more = [] } = {}) {
  const folder = mkdtempSync(join(tmpdir(), "takt-page-"));
  const flags = ["serve", "--listen", `127.0.0.1:${port}`, "--workers", String(workers), "--max-threads", "1"];
  flags.push("--database-url", database ?? `sqlite://${folder}/takt.db`);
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
  const stop = async (signal = "SIGKILL") => {
    server.kill(signal);
    await ended;
    rmSync(folder, { recursive: true, force: true });
  };
  return { url, stop: () => stop(), drain: () => stop("SIGTERM"), signal: (name) => server.kill(name), log: () => log };
}

/** Calls the API as another client would. */
export async function api(url, path, { method, body, key } = {}) {
  const answer = await fetch(new URL(`v1/${path}`, url), {
    method: method ?? (body ? "POST" : "GET"),
    body: typeof body === "object" ? JSON.stringify(body) : body,
    headers: key ? { authorization: `Bearer ${key}` } : {},
  });
  const text = await answer.text();
  assert.ok(answer.ok, `${path}: ${text}`);
  return text && JSON.parse(text);
}

/** Runs `steps` on a fresh page, and fails on any script error, policy violation or outside request. */
export async function onPage(browser, url, options, steps) {
  const context = await browser.newContext({ viewport: { width: 1280, height: 800 }, timezoneId: "UTC", ...options });
  context.setDefaultTimeout(PATIENCE_MS);
  const problems = [];
  context.on("weberror", (error) => problems.push(error.error().stack));
  context.on("console", (message) => {
    // Browsers log the refusals and the outages that some tests provoke.
    if (message.type() === "error" && !/^Failed to load resource/.test(message.text())) problems.push(message.text());
  });
  context.on("request", (request) => {
    if (!request.url().includes(new URL(url).host) && !request.url().startsWith("data:")) problems.push(request.url());
  });
  const page = await context.newPage();
  try {
    await page.goto(url);
    await steps(page);
  } catch (error) {
    const text = await page.innerText("body", { timeout: 5000 }).catch(() => "");
    throw new Error(`${error.message}\nThe page says:\n${text.slice(0, 3000)}\n${problems.join("\n")}`, {
      cause: error,
    });
  } finally {
    await context.close();
  }
  assert.deepEqual(problems, []);
}

/** One server and one browser for a file's tests. Gives the function that declares each of them. */
export function scenarios() {
  const shared = {};
  before(async () => {
    shared.server = await serve();
    shared.browser = await launch();
  });
  after(async () => {
    await shared.browser?.close();
    await shared.server?.stop();
  });
  return (name, steps, { service, ...options } = {}) =>
    test(name, async (t) => {
      const server = service ? await serve(service) : shared.server;
      if (service) t.after(server.stop);
      await onPage(shared.browser, server.url, options, (page) => steps(page, server));
    });
}
