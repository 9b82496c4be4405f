import { cpSync, mkdirSync, readFileSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { createTempDirectory } from "./files.ts";
import { runForOutput } from "./process.ts";
import { findInstalledProgram } from "./requirements.ts";
import { findFreePort, startDaemon } from "./servers.ts";

const installed = findInstalledProgram("opensearch");

/** What `startOpenSearch` needs. */
export const opensearch = installed.missing;

const NOBODY = 65534;
/** The others only slow the start. */
const MODULES = ["analysis-common", "lang-painless", "reindex", "transport-netty4"];

/** OpenSearch refuses root, and another user cannot enter root's home. So it runs from a copy. */
async function copyInstall(to: string): Promise<string> {
  const prefix = dirname(dirname(installed.path));
  await runForOutput("cp", ["-al", prefix, to]).catch(() => {
    rmSync(to, { recursive: true, force: true });
    return runForOutput("cp", ["-a", prefix, to]);
  });
  const home = join(to, relative(realpathSync(prefix), realpathSync(installed.path)), "../..");
  mkdirSync(join(home, "plugins"), { recursive: true });
  for (const { name } of Deno.readDirSync(join(home, "modules"))) {
    if (!MODULES.includes(name)) rmSync(join(home, "modules", name), { recursive: true });
  }
  return home;
}

/** A cluster of its own on loopback. The first node manages it, so any other may be killed. */
export async function startOpenSearch(size = 1) {
  await using stack = new AsyncDisposableStack();
  const dir = stack.use(createTempDirectory());
  Deno.chmodSync(dir.path, 0o755);
  const home = await copyInstall(dir.join("install"));
  const uid = Deno.uid() === 0 ? NOBODY : undefined;
  const seed = findFreePort();
  const nodes = [];
  for (let i = 0; i < size; i++) {
    const directory = dir.join(`node${i}`);
    const port = findFreePort();
    cpSync(join(home, "config"), join(directory, "config"), { recursive: true });
    mkdirSync(join(directory, "tmp"));
    writeFileSync(
      join(directory, "config/jvm.options"),
      "-Xms512m\n-Xmx512m\n-XX:+UseSerialGC\n-XX:TieredStopAtLevel=1\n" +
        `-Djava.io.tmpdir=${directory}/tmp\n21-:-javaagent:agent/opensearch-agent.jar\n`,
    );
    writeFileSync(
      join(directory, "config/opensearch.yml"),
      JSON.stringify(
        {
          "node.name": `node${i}`,
          "node.roles": i === 0 ? ["cluster_manager", "data"] : ["data"],
          "network.host": "127.0.0.1",
          "http.port": port,
          "http.max_content_length": "2mb",
          "transport.port": i === 0 ? seed : findFreePort(),
          "discovery.seed_hosts": [`127.0.0.1:${seed}`],
          "cluster.initial_cluster_manager_nodes": ["node0"],
          "cluster.routing.allocation.disk.threshold_enabled": false,
          "path.data": join(directory, "data"),
          "path.logs": join(directory, "logs"),
        },
        null,
        1,
      ),
    );
    if (uid) await runForOutput("chown", ["-R", `${uid}:${uid}`, directory]);
    const env = {
      OPENSEARCH_JAVA_HOME: dir.join("install/lib/jvm"),
      OPENSEARCH_PATH_CONF: join(directory, "config"),
      OPENSEARCH_TMPDIR: join(directory, "tmp"),
    };
    const options = { uid, gid: uid, env, cwd: directory, stderr: "null" };
    const server = stack.use(startDaemon(join(home, "bin/opensearch"), options, "SIGKILL"));
    nodes.push({ url: `http://127.0.0.1:${port}`, kill: server.stop, status: server.child.status });
  }
  async function sendRequest(method: string, path: string, body?: object) {
    const headers = { "content-type": "application/json" };
    return (await fetch(nodes[0].url + path, { method, headers, body: JSON.stringify(body) }))
      .json();
  }
  let hasEnded = false;
  for (const { status } of nodes) status.then(() => hasEnded = true);
  // A node may take minutes to start on a busy machine.
  for (const deadline = Date.now() + 240_000;; await new Promise((r) => setTimeout(r, 200))) {
    const health = await sendRequest("GET", "/_cluster/health").catch(() => ({}));
    if (health.number_of_nodes === size) break;
    if (!hasEnded && Date.now() < deadline) continue;
    const log = readFileSync(dir.join("node0/logs/opensearch.log"), "utf8");
    throw new Error(`OpenSearch did not start:\n${log.slice(-3000)}`);
  }
  const running = stack.move();
  return { nodes, sendRequest, [Symbol.asyncDispose]: () => running.disposeAsync() };
}
