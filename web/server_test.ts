import assert from "node:assert/strict";
import { setImmediate } from "node:timers/promises";
import { brotliCompressSync, gunzipSync, gzipSync } from "node:zlib";
import { createTempDirectory } from "../_testing/files.ts";
import { curl, LOOPBACK } from "../_testing/http.ts";
import { CONFIG_FLAG, runScript } from "../_testing/process.ts";
import { requireProgram, testWith } from "../_testing/requirements.ts";
import { App, compress, cors, events, secureHeaders, withCookie } from "./mod.ts";
import { formatOrigin } from "./server.ts";

const withCurl = (name, fn) => testWith([requireProgram("curl")], name, fn);

withCurl("routes match every encoding of a path from curl", async () => {
  const app = new App().use("/admin", () => new Response(null, { status: 401 }));
  app.get("/admin/x", () => new Response("secret"));
  app.get("/søk/:q", (c) => Response.json([c.params.q, c.query.get("a"), c.remoteAddr.hostname]));
  await using server = app.serve(LOOPBACK);
  const target = (path, ...args) => curl(server.url, "--request-target", path, ...args);

  const get = await target("/søk/%2541/?a=é");
  assert.deepEqual(JSON.parse(get.body), ["%41", "é", "127.0.0.1"]);
  const head = await target("/søk/%2541/?a=é", "-I");
  for (const name of ["content-type", "content-length"]) {
    assert.equal(head.headers.get(name), get.headers.get(name));
  }
  assert.equal((await target("/søk/a", "-X", "PUT")).headers.get("allow"), "GET, HEAD");
  assert.equal((await target("/søk/50%")).status, 400);
  for (const path of ["/a/../admin/x", "/a/%2e%2E/admin/x", "/./admin/x", "/admin\\x", "/admin#"]) {
    assert.equal((await target(path)).status, 401, path);
  }
});

withCurl("curl uploads files and forms, up to the limit", async () => {
  using dir = createTempDirectory({
    "blå.bin": new Uint8Array([0, 255, 13, 10, 45]),
    big: "a".repeat(3e6),
  });
  const app = new App({ maxBodyBytes: 1000 }).post("/", async (c) => {
    const file = (await c.form()).get("file");
    const upload = file && [file.name, file.type, ...await file.bytes()];
    return Response.json([await c.value("title"), upload, c.remoteAddr.hostname]);
  });
  await using server = app.serve(LOOPBACK);
  const post = async (...args) => JSON.parse((await curl(server.url, ...args)).body);
  assert.deepEqual(
    await post("-F", "title=é", "-F", `file=@${dir.join("blå.bin")};type=a/b`),
    ["é", ["blå.bin", "a/b", 0, 255, 13, 10, 45], "127.0.0.1"],
  );
  const chunked = ["-H", "Transfer-Encoding: chunked"];
  assert.equal((await post("--data-urlencode", "title=a&é", ...chunked))[0], "a&é");
  assert.equal((await post("-d", "a".repeat(1001))).status, 413);
  assert.equal((await post("-d", "a".repeat(1001), ...chunked)).status, 413);
  assert.equal((await post("-d", `@${dir.join("big")}`)).status, 413);
  assert.equal((await post("--json", "{}")).status, 415);
});

for (const way of ["close", "signal"]) {
  Deno.test(`${way} lets a request in flight finish, and takes no more`, async () => {
    const started = Promise.withResolvers();
    const release = Promise.withResolvers();
    const app = new App().get("/", () => (started.resolve(), release.promise));
    const controller = new AbortController();
    await using server = app.serve({ ...LOOPBACK, signal: controller.signal });
    const pending = fetch(server.url);
    await started.promise;
    let finished = false;
    server.finished.then(() => finished = true);
    if (way === "close") server.close();
    else controller.abort();
    await setImmediate();
    assert.equal(finished, false);
    release.resolve(new Response("done"));
    assert.equal(await (await pending).text(), "done");
    await server.finished;
    await assert.rejects(fetch(server.url));
  });
}

Deno.test("a WebSocket passes through middleware", async () => {
  const app = new App().use(cors()).get("/", (c) => {
    const { socket, response } = Deno.upgradeWebSocket(c.request);
    socket.onopen = () => socket.close(1000, "bye");
    return response;
  });
  await using server = app.serve(LOOPBACK);
  const closed = await new Promise((resolve) => new WebSocket(server.url).onclose = resolve);
  assert.equal(closed.reason, "bye");
});

Deno.test("serve honours PORT", async () => {
  const probe = Deno.listen(LOOPBACK);
  probe.close();
  const source = `import { App } from "@plinth/std/web";
    await using server = new App().serve({ hostname: "127.0.0.1" });
    console.log(server.url);`;
  const flags = ["--allow-net=127.0.0.1", "--allow-env=PORT"];
  const good = await runScript(source, { flags, env: { PORT: `${probe.addr.port}` } });
  assert.equal(good.stdout, `http://127.0.0.1:${probe.addr.port}\n`, good.stderr);
  assert.match((await runScript(source, { flags, env: { PORT: "80a" } })).stderr, /PORT is "80a"/);
  const module = JSON.stringify(import.meta.resolve("./server.ts"));
  const unread = await runScript(`console.log((await import(${module})).getDefaultPort())`, {
    env: { PORT: "1" },
  });
  assert.equal(unread.stdout, "8000\n", unread.stderr);
});

Deno.test("a server's URL reaches it from this machine", () => {
  assert.deepEqual(
    ["0.0.0.0", "::", "[::1]", "localhost"].map((host) => formatOrigin(host, 1)),
    ["http://127.0.0.1:1", "http://[::1]:1", "http://[::1]:1", "http://localhost:1"],
  );
  assert.throws(() => new App().serve({ ...LOOPBACK, signal: AbortSignal.abort() }), /aborted/);
});

Deno.test("an app is a default export for `deno serve`", async () => {
  using dir = createTempDirectory({
    "main.ts": `import { App } from "@plinth/std/web";
      export default new App().get("/", (c) => new Response(c.remoteAddr.hostname));`,
  });
  await using child = new Deno.Command(Deno.execPath(), {
    args: ["serve", CONFIG_FLAG, "--host=127.0.0.1", "--port=0", dir.join("main.ts")],
    env: { NO_COLOR: "1" },
    stderr: "piped",
  }).spawn();
  let printed = "";
  let url = undefined;
  for await (const text of child.stderr.pipeThrough(new TextDecoderStream())) {
    if ((url = /http:\/\/127.0.0.1:\d+\//.exec(printed += text)?.[0])) break;
  }
  assert.equal(await (await fetch(url)).text(), "127.0.0.1");
});

withCurl("HEAD of a stream claims no length", async () => {
  const app = new App().get("/", () => new Response(new ReadableStream()));
  await using server = app.serve(LOOPBACK);
  const { status, headers } = await curl(server.url, "-I");
  assert.deepEqual([status, headers.get("content-length")], [200, null]);
});

withCurl("a fetched response passes through intact, decoded or not", async () => {
  const text = "tea ".repeat(1000);
  const encoders = { gzip: gzipSync, br: brotliCompressSync };
  await using upstream = new App().get(
    "/:coding",
    ({ params: { coding } }) =>
      new Response(encoders[coding](text), {
        headers: { "content-encoding": coding, "content-type": "text/plain" },
      }),
  ).serve(LOOPBACK);
  const relay = (c) => fetch(upstream.url + c.path, { headers: Object.fromEntries(c.query) });
  const apps = [
    new App().get("/*", (_c, next) => next(), relay),
    new App().use(cors()).use(secureHeaders()).use(compress()).get("/*", relay),
    new App().get("/*", async (c) => withCookie(await relay(c), "a", "b")),
  ];
  for (const app of apps) {
    await using server = app.serve(LOOPBACK);
    for (const path of ["/gzip", "/br", "/gzip?accept-encoding=identity", "/br?range=bytes%3D0-"]) {
      assert.equal((await curl(server.url + path, "--compressed")).body, text, path);
    }
  }
  const raw = await apps[0].fetch(new Request("http://localhost/gzip?accept-encoding=identity"));
  assert.equal(String(gunzipSync(await raw.bytes())), text);
});

Deno.test("close with a timeout lets requests finish, rejects new ones, and aborts the rest", async () => {
  const [slow, arrived, ended] = [0, 1, 2].map(() => Promise.withResolvers());
  let waiting = 0;
  const wait = (result) => () => (++waiting === 2 && arrived.resolve(), result);
  const server = new App().get("/slow", wait(slow.promise))
    .get("/never", wait(new Promise(() => {})))
    .get("/events", () =>
      events(async function* (signal) {
        yield { data: "a" };
        await new Promise((resolve) => signal.addEventListener("abort", resolve));
        ended.resolve();
      })).serve(LOOPBACK);
  const get = async (path) => await (await fetch(server.url + path)).text();
  const stream = await fetch(`${server.url}/events`);
  const [answered, ...cut] = [
    get("/slow"),
    assert.rejects(get("/never")),
    stream.text().then((text) => assert.equal(text, "data: a\n\n")),
  ];
  await arrived.promise;
  await assert.rejects(server.close({ timeout: -1 }), RangeError);
  const closing = server.close({ timeout: 500 });
  slow.resolve(new Response("done"));
  assert.deepEqual(
    [await get("/slow"), await answered],
    ['{"status":503,"message":"The server is closing"}', "done"],
  );
  await Promise.all([closing, server.finished, ended.promise, ...cut]);
  await assert.rejects(get("/slow"));
});

Deno.test("close does not wait out its timeout, and a timeout ends an earlier close", async () => {
  for (const first of ["timeout", "plain"]) {
    const result = Promise.withResolvers();
    const arrived = Promise.withResolvers();
    const server = new App().get("/", () => (arrived.resolve(), result.promise)).serve(LOOPBACK);
    const text = fetch(server.url).then((response) => response.text());
    await arrived.promise;
    const closing = server.close(first === "timeout" ? { timeout: 3_600_000 } : {});
    if (first === "plain") await server.close({ timeout: 0 });
    result.resolve(new Response("done"));
    assert.equal(await text, "done");
    await closing;
  }
  await new App().serve(LOOPBACK).close({ timeout: 3_600_000 });
});

Deno.test("disconnected clients and closed WebSockets do not delay close()", async () => {
  const arrived = Promise.withResolvers();
  const gone = Promise.withResolvers();
  const server = new App()
    .get(
      "/",
      () => (arrived.resolve(), gone.promise.then(() => new Response(new ReadableStream()))),
    )
    .get("/ws", (_c, next) => next(), (c) => Deno.upgradeWebSocket(c.request).response)
    .serve(LOOPBACK);
  const leaving = new AbortController();
  arrived.promise.then(() => leaving.abort());
  await assert.rejects(fetch(server.url, { signal: leaving.signal }));
  const socket = new WebSocket(`${server.url}/ws`);
  socket.onopen = () => socket.close();
  await new Promise((resolve) => socket.onclose = resolve);
  gone.resolve();
  await server.close({ timeout: 3_600_000 });
});

Deno.test("the server's signal ends streams of events", async () => {
  const controller = new AbortController();
  const generatorEnded = Promise.withResolvers();
  const server = new App().use((_c, next) => next()).get(
    "/",
    () =>
      events(async function* (signal) {
        signal.addEventListener("abort", generatorEnded.resolve);
        yield { data: "a" };
        await new Promise(() => {});
      }),
  ).serve({ ...LOOPBACK, signal: controller.signal });
  const reader = (await fetch(server.url)).body.getReader();
  await reader.read();
  controller.abort();
  await Promise.all([server.finished, generatorEnded.promise]);
  assert.ok((await reader.read()).done);
});

testWith([requireProgram("curl")], "a Host header cannot change the path", async () => {
  await using server = new App().get("/admin/*", () => new Response("admin")).serve(LOOPBACK);
  for (const host of ["a/admin", "a/admin?"]) {
    assert.equal((await curl(`${server.url}/public`, "-H", `host: ${host}`)).status, 400);
  }
});
