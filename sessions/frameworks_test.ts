import assert from "node:assert/strict";
import { Hono } from "hono";
import { gzipSync } from "node:zlib";
import { LOOPBACK } from "../_testing/http.ts";
import { App, html } from "../web/mod.ts";
import { MemoryStore, Sessions } from "./mod.ts";

const open = (store = new MemoryStore()) => new Sessions({ store, secrets: ["1".repeat(32)] });

Deno.test("a Hono app finds its session", async () => {
  const sessions = open();
  const app = new Hono();
  app.post(
    "/login",
    (c) => sessions.current(c.req.raw).regenerate({ name: "ada" }).then(() => c.redirect("/")),
  );
  app.get("/", (c) => c.json(sessions.current(c.req.raw).data));
  await using server = Deno.serve(
    { hostname: "127.0.0.1", port: 0, onListen() {} },
    sessions.wrap(app.fetch),
  );
  const url = `http://127.0.0.1:${server.addr.port}`;
  const login = await fetch(`${url}/login`, { method: "POST", redirect: "manual" });
  const cookie = login.headers.get("set-cookie").split(";")[0] + await login.text();
  assert.deepEqual(await (await fetch(url, { headers: { cookie } })).json(), { name: "ada" });
});

Deno.test("an App has one session for a request, keeps it through an error, and fails with its store", async () => {
  const store = new MemoryStore();
  const sessions = open(store);
  const inner = new App().use(sessions.middleware).get(
    "/me",
    (c) => html`${sessions.current(c.request).data}`,
  );
  const app = new App().use(sessions.middleware).mount("/inner", inner);
  app.post("/login", (c) => sessions.current(c.request).save("ada").then(() => c.json()));
  const login = await app.fetch(new Request("http://127.0.0.1/login", { method: "POST" }));
  assert.deepEqual([login.status >= 400, login.headers.getSetCookie().length], [true, 1]);

  const headers = { cookie: login.headers.get("set-cookie").split(";")[0] };
  const me = () => app.fetch(new Request("http://127.0.0.1/inner/me", { headers }));
  let reads = 0;
  store.get = (id) =>
    ++reads > 1 ? Promise.reject(new Error("down")) : MemoryStore.prototype.get.call(store, id);
  assert.equal(await (await me()).text(), "ada");
  const log = console.error;
  console.error = () => {};
  assert.equal((await Promise.resolve(me()).finally(() => console.error = log)).status, 500);
});

Deno.test("of two logins with one cookie, the second gets a 409", async () => {
  const sessions = open();
  const login = (request) =>
    sessions.current(request).regenerate({ name: "ada" }).then(() => new Response());
  const app = new App().post("/", sessions.middleware, (c) => login(c.request));
  const hono = new Hono().post("/", (c) => login(c.req.raw));
  for (const handler of [app.fetch, sessions.wrap(login), sessions.wrap(hono.fetch)]) {
    const headers = { cookie: `sid=${await sessions.create({})}` };
    const responses = await Promise.all(
      [0, 1].map(() => handler(new Request("http://localhost/", { method: "POST", headers }))),
    );
    assert.deepEqual(
      responses.map(({ status, headers }) => [status, headers.has("set-cookie")]).sort(),
      [[200, true], [409, false]],
    );
  }
});

Deno.test("a fetched gzip response stays intact under a session's cookie", async () => {
  const headers = { "content-encoding": "gzip" };
  await using upstream = new App().get("/", () => new Response(gzipSync("tea"), { headers }))
    .serve(LOOPBACK);
  await using server = Deno.serve(
    { ...LOOPBACK, onListen() {} },
    open().wrap((_request, session) => session.save({}).then(() => fetch(upstream.url))),
  );
  const response = await fetch(`http://127.0.0.1:${server.addr.port}`);
  assert.deepEqual([response.headers.has("set-cookie"), await response.text()], [true, "tea"]);
});
