// What a planner does on the page, and what a test can see there.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import axe from "axe-core";
import { api } from "./harness.js";

export const shows = (page, selector, text) => page.locator(selector, { hasText: text }).first().waitFor();
export const press = (page, name) => page.getByRole("button", { name, exact: typeof name === "string" }).click();
export const openTab = (page, name) => page.getByRole("navigation").getByRole("link", { name }).click();
export const planId = (page) => new URL(page.url()).hash.slice(1).split("/")[0];

/** Sets a field and leaves it, which is when the page takes its text. */
export async function enter(page, label, text) {
  const field = page.getByLabel(label, { exact: true });
  await field.fill(text);
  // In Firefox a script puts the text in, which the browser does not count as a change.
  await field.dispatchEvent("change");
  await field.blur();
}

export const isRead = (page) => page.locator(".file[aria-busy=false]").waitFor();

/** Drops files, given as their text or bytes by name, and waits until the page has read them. */
export async function drop(page, files) {
  await page.locator("main").waitFor();
  const contents = Object.entries(files).map(([name, content]) => [name, [...Buffer.from(content)]]);
  await page.evaluate((contents) => {
    const dataTransfer = new DataTransfer();
    for (const [name, bytes] of contents) dataTransfer.items.add(new File([new Uint8Array(bytes)], name));
    document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
  }, contents);
  await shows(page, ".file h1", Object.keys(files).join(", "));
  await isRead(page);
}

/** Waits for a plan that is proved best, and for its chart. */
export async function isSolved(page) {
  await shows(page, ".heading .status", "Proved best");
  await shows(page, ".figures", "All done");
  await frames(page);
}

/** Has another client solve a request, and opens the plan's address. */
export async function openPlan(page, server, body) {
  const { id } = await api(server.url, "jobs?wait=80", { body });
  await page.goto(`${server.url}#${id}`);
  await isSolved(page);
  return id;
}

export async function download(page, label) {
  const [file] = await Promise.all([page.waitForEvent("download"), press(page, label)]);
  return { name: file.suggestedFilename(), bytes: readFileSync(await file.path()) };
}

export const frames = (page) =>
  page.evaluate(() => new Promise((resolve) => requestAnimationFrame(() => requestAnimationFrame(resolve))));

/** What the chart has drawn, after the next frame. */
export async function picture(page) {
  await frames(page);
  return page.evaluate(() => document.querySelector(".gantt canvas").toDataURL());
}

/** Each text in the chart's next frame, with where it begins. */
export async function texts(page) {
  await frames(page);
  return page.evaluate(async () => {
    const context = document.querySelector(".gantt canvas").getContext("2d");
    const drawn = [];
    context.fillText = (text, x, y, squeezedTo) => drawn.push({ text, x, y, squeezedTo });
    document.querySelector(".gantt").dispatchEvent(new Event("scroll"));
    await new Promise((resolve) => requestAnimationFrame(resolve));
    delete context.fillText;
    document.querySelector(".gantt").dispatchEvent(new Event("scroll"));
    return drawn;
  });
}

/** The selected bar's box in the window. */
export async function selectedBox(page) {
  await frames(page);
  await page.locator(".cursor").waitFor();
  return page.locator(".cursor").boundingBox();
}

export async function assertAccessible(page) {
  if (!(await page.evaluate(() => "axe" in window))) await page.evaluate(axe.source);
  const { violations } = await page.evaluate(() => window.axe.run({ resultTypes: ["violations"], preload: false }));
  const found = violations.flatMap(({ id, nodes }) =>
    nodes.map((node) => `${id}: ${node.html} ${node.failureSummary}`),
  );
  assert.deepEqual(found, []);
}
