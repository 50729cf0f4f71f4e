// Submits and replans a job, and fetches, checks and downloads its schedule with types generated from openapi.yaml.

import createClient from "openapi-fetch";
import type { components, paths, webhooks } from "./takt.mjs";

declare const process: { argv: string[] };
const [baseUrl, key] = process.argv.slice(2);
const client = createClient<paths>({ baseUrl, headers: { authorization: `Bearer ${key}` } });

function must<T>(value: T, what: string): NonNullable<T> {
  if (!value) throw new Error(`${what} is wrong`);
  return value;
}

const order = (id: string, duration: number) => ({ id, operations: [{ id: "10", duration, demands: { saw: 1 } }] });
const problem: components["schemas"]["Problem"] = { resources: [{ id: "saw" }], orders: [order("a", 3), order("b", 4)] };
const submitted = await client.POST("/v1/jobs", { body: { problem, meta: { run: [7] } } });
const params = { path: { id: must(submitted.data, "submitting").id } };

type Callback = webhooks["jobEnded"]["post"]["requestBody"]["content"]["application/json"];
const polled = await client.GET("/v1/jobs/{id}", { params: { ...params, query: { wait: 100 } } });
const job: Callback = must(polled.data, "polling");
must(job.status === "completed" && JSON.stringify(job.meta) === '{"run":[7]}', "the job");

const fetched = await client.GET("/v1/jobs/{id}/schedule", { params });
const schedule = must(fetched.data, "fetching") as components["schemas"]["Schedule"];
must((await client.POST("/v1/check", { body: { problem, schedule } })).data?.valid, "the verdict");
must((await client.POST("/v1/validate", { body: { problem, hint: schedule } })).data, "the schedule as a hint");

for (const [path, sign] of [
  ["/v1/jobs/{id}/schedule.csv", "order"],
  ["/v1/jobs/{id}/schedule.xlsx", "PK"],
  ["/v1/jobs/{id}/schedule.svg", "<svg"],
] as const) {
  must((await client.GET(path, { params, parseAs: "text" })).data?.slice(0, 100).includes(sign), path);
}
const explained = await client.GET("/v1/jobs/{id}/explanation", { params: { ...params, query: { order: "a" } } });
must(explained.data?.earliest_end === 3, "the explanation");
const promised = await client.POST("/v1/jobs/{id}/promise", { params, body: { orders: [order("c", 2)] } });
must(promised.data?.orders[0].end === 9, "the promise");
const replanned = await client.POST("/v1/jobs/{id}/replan", {
  params: { ...params, query: { wait: 100 } },
  body: { now: 1, breaks: [{ resource: "saw", from: 1, to: 3 }], orders: [{ id: "a", due: null }, order("c", 2)] },
});
must(replanned.data?.parent === job.id && replanned.data.makespan === 11, "the replan");
console.log("the generated TypeScript client solved and replanned a job");
