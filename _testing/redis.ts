import { createTempDirectory } from "./files.ts";
import { runForOutput } from "./process.ts";
import { requireProgram } from "./requirements.ts";
import { findFreePort, startDaemon, waitUntil } from "./servers.ts";

/** What `startRedis` needs. */
export const redis = requireProgram("redis-server");

/** A Redis server of its own on loopback. It keeps its data from `stop` to `start`. */
export async function startRedis(...settings: string[]) {
  const dir = createTempDirectory();
  const port = String(findFreePort());
  const args = [
    "--bind",
    "127.0.0.1",
    "--port",
    port,
    "--dir",
    dir.path,
    "--save",
    "86400 1",
    ...settings,
  ];
  const cli = (...words: string[]) =>
    runForOutput("redis-cli", ["-h", "127.0.0.1", "-p", port, ...words]);
  let server;
  async function start() {
    server = startDaemon("redis-server", { args });
    await waitUntil(async () => await cli("ping") === "PONG\n");
  }
  await start();
  return {
    url: `redis://127.0.0.1:${port}`,
    cli,
    start,
    stop: () => server.stop(),
    signal: (signal: Deno.Signal) => server.child.kill(signal),
    async [Symbol.asyncDispose]() {
      await server.stop("SIGKILL");
      dir[Symbol.dispose]();
    },
  };
}

/** Three servers that share the slots of a cluster. */
export async function startRedisCluster() {
  const stack = new AsyncDisposableStack();
  const nodes = [];
  for (let i = 0; i < 3; i++) {
    nodes.push(
      stack.use(
        await startRedis("--cluster-enabled", "yes", "--cluster-port", String(findFreePort())),
      ),
    );
  }
  const addresses = nodes.map(({ url }) => new URL(url).host);
  await nodes[0].cli("--cluster", "create", ...addresses, "--cluster-yes");
  for (const { cli } of nodes) {
    await waitUntil(async () => (await cli("cluster", "info")).includes("cluster_state:ok"));
  }
  return { nodes, [Symbol.asyncDispose]: () => stack.disposeAsync() };
}
