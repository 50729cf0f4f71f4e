// PostgreSQL and nginx, each in a folder of its own and on a loopback port.

import { execFileSync, spawn } from "node:child_process";
import { randomInt } from "node:crypto";
import { once } from "node:events";
import { chownSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";

const NOBODY = 65534;
/** PostgreSQL refuses to run as root. */
const USER = { cwd: "/", ...(process.getuid() === 0 && { uid: NOBODY, gid: NOBODY }) };

/** Below the ports that the kernel hands out, so that nothing takes it during a restart. */
export async function freePort() {
  const port = randomInt(20_000, 30_000);
  const probe = createServer().listen(port, "127.0.0.1");
  const isFree = await once(probe, "listening").then(
    () => true,
    () => false,
  );
  await new Promise((resolve) => probe.close(resolve));
  return isFree ? port : freePort();
}

function newFolder() {
  const folder = mkdtempSync(join(tmpdir(), "takt-page-"));
  if (USER.uid) chownSync(folder, NOBODY, NOBODY);
  return folder;
}

/** Resolves, once its log says that it is ready, to the function that stops it. */
async function start(program, flags, folder, ready) {
  const child = spawn(program, flags, { ...USER, stdio: ["ignore", "ignore", "pipe"] });
  const ended = once(child, "exit");
  let log = "";
  await new Promise((resolve, reject) => {
    child.stderr.on("data", (chunk) => ready.test((log += chunk)) && resolve());
    ended.then(() => reject(new Error(`${program} ended: ${log}`)), reject);
  });
  return async () => {
    child.kill("SIGINT");
    await ended;
    rmSync(folder, { recursive: true });
  };
}

export async function startPostgres() {
  const [folder, port] = [newFolder(), await freePort()];
  execFileSync(
    "initdb",
    ["--no-sync", "--auth=trust", "--username=takt", "--encoding=UTF8", "--no-locale", folder],
    USER,
  );
  const flags = ["-D", folder, "-k", folder, "-h", "127.0.0.1", "-p", String(port), "-c", "fsync=off"];
  const stop = await start("postgres", flags, folder, /ready to accept connections/);
  const url = `postgres://takt@127.0.0.1:${port}/postgres`;
  return { url, stop, execute: (sql) => execFileSync("psql", ["--no-psqlrc", "--command", sql, url]) };
}

/** Serves the processes on these ports in turn, under the prefix `/planning/`. */
export async function startProxy(ports) {
  const [folder, port] = [newFolder(), await freePort()];
  const temporary = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"].map((kind) => `${kind}_temp_path ${kind};`);
  const configuration = `daemon off; pid pid; error_log stderr notice; events {}
    http {
      access_log off; ${temporary.join(" ")}
      upstream takt { ${ports.map((port) => `server 127.0.0.1:${port} max_fails=0;`).join(" ")} }
      server {
        listen 127.0.0.1:${port};
        location /planning/ { proxy_pass http://takt/; proxy_set_header Host $http_host; }
      }
    }`;
  writeFileSync(join(folder, "nginx.conf"), configuration);
  const stop = await start(
    "nginx",
    ["-e", "stderr", "-p", folder, "-c", "nginx.conf"],
    folder,
    /start worker process /,
  );
  return { url: `http://127.0.0.1:${port}/planning/`, stop };
}
