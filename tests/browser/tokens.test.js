import assert from "node:assert/strict";
import { createHmac } from "node:crypto";
import { after, before, test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { launch, serve } from "./harness.js";
import { drop, press, shows } from "./planner.js";
import { AUDIENCE, startProvider } from "./provider.js";

const TABLE = "order,operation,duration,resource\nA,10,5,saw\n";

let provider, server, base;
before(async () => {
  provider = await startProvider();
  const issuer = ["--oidc-issuer", provider.url, "--oidc-audience", AUDIENCE, "--oidc-tenant-claim", "plant"];
  const page = ["--oidc-client-id", "page", "--oidc-client-scope", "openid takt:write", "--base-path", "/takt"];
  server = await serve({ keys: "north:north.key", more: [...issuer, ...page] });
  base = `${server.url}takt/`;
});
after(async () => {
  await server?.stop();
  provider?.stop();
});

const call = (bearer, path = "v1/jobs", body = undefined) =>
  fetch(new URL(path, base), { method: body ? "POST" : "GET", body, headers: { authorization: `Bearer ${bearer}` } });
const status = async (...parts) => (await call(...parts)).status;
const encode = (json) => Buffer.from(JSON.stringify(json)).toString("base64url");
const decode = (part) => JSON.parse(Buffer.from(part, "base64url"));

async function assertRefused(bearer, cause) {
  const answer = await call(bearer);
  assert.equal(answer.status, 401);
  assert.match((await answer.json()).detail, cause);
}

test("a token stands for the tenant in its claim, beside keys", async () => {
  const token = await provider.token("north");
  const job = (await (await call(token, "v1/jobs", TABLE)).json()).links.self;
  assert.equal(await status("north.key", job), 200);
  assert.equal(await status(await provider.token("south"), job), 404);
  assert.ok(!server.log().includes(token.split(".")[2]));
});

test("a token that names scopes has only those", async () => {
  for (const [scope, expected] of [
    ["", [200, 202, 200]],
    ["takt:read", [200, 403, 403]],
    ["takt:write", [200, 202, 403]],
    ["takt:metrics", [403, 403, 200]],
  ]) {
    const token = await provider.token("south", { scope });
    const answers = [status(token), status(token, "v1/jobs", TABLE), status(token, "metrics")];
    assert.deepEqual(await Promise.all(answers), expected, scope);
  }
});

test("a token that is expired, misdirected or not signed by the issuer is refused", async () => {
  const brief = await provider.token("brief");
  await sleep(decode(brief.split(".")[1]).exp * 1000 + 1100 - Date.now());
  await assertRefused(brief, /expired/);
  await assertRefused(await provider.token("north", { resource: "urn:other" }), /audience/);

  const [header, claims, signature] = (await provider.token("south")).split(".");
  await assertRefused(`${encode({ ...decode(header), alg: "none" })}.${claims}.`, /no signed JWT/);
  await assertRefused(`${header}.${encode({ ...decode(claims), plant: "north" })}.${signature}`, /has signed it/);
  const { keys } = await (await fetch(`${provider.url}/jwks`)).json();
  const signed = `${encode({ ...decode(header), alg: "HS256" })}.${claims}`;
  const mac = createHmac("sha256", Buffer.from(keys[0].n, "base64url")).update(signed).digest("base64url");
  await assertRefused(`${signed}.${mac}`, /not accepted/);
});

test("keys follow the issuer's rotation, whatever their kind", async () => {
  let old = await provider.token("north");
  for (const alg of ["ES256", "EdDSA", "PS256"]) {
    provider.rotate({ alg });
    const fresh = await provider.token("north");
    assert.equal(await status(fresh), 200, alg);
    await assertRefused(old, /has signed it/);
    old = fresh;
  }
});

test("the page signs its user in, under a base path", async () => {
  provider.rotate({ page: base });
  const browser = await launch();
  try {
    const page = await browser.newPage();
    page.setDefaultTimeout(90_000);
    await page.goto(base.slice(0, -1), { waitUntil: "commit" });
    await page.locator("[name=login]").fill("planner");
    await page.locator("[name=password]").fill("any");
    await page.getByRole("button", { name: "Sign-in" }).click();
    await page.getByRole("button", { name: "Continue" }).click();
    await page.waitForURL(base);
    await page.locator(".plans li").first().waitFor();
    await drop(page, { "signed-in.csv": TABLE });
    await press(page, "Schedule");
    await shows(page, ".heading", /signed-in.*Proved best/);
    assert.match(server.log(), /audit.*subject="planner"/);
  } finally {
    await browser.close();
  }
});
