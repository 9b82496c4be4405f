import assert from "node:assert/strict";
import { captureConsole, sendRequest } from "../../_testing/http.ts";
import { App, cors, HttpError, logger, sameOrigin, secureHeaders } from "../mod.ts";

const TRUSTED_ORIGIN = "https://friend.example";
const UNTRUSTED_ORIGIN = "https://stranger.example";
const ok = () => new Response(null);
const getHeaders = async (...args) => Object.fromEntries((await sendRequest(...args)).headers);
const preflight = (origin) => ({
  method: "OPTIONS",
  headers: {
    origin,
    "access-control-request-method": "PUT",
    "access-control-request-headers": "x-a",
  },
});

Deno.test("the logger records each request, without its query", async () => {
  using log = captureConsole("log");
  const entries = [];
  const app = new App().use(logger()).use(logger({ log: (entry) => entries.push(entry) }));
  await sendRequest(app, "/a%0Ab?token=secret");
  assert.match(log.calls[0][1], /^GET \/a%0Ab 404 \d+\.\d ms$/);
  assert.deepEqual(entries.map(({ path, status }) => [path, status]), [["/a%0Ab", 404]]);
});

Deno.test("cors opens to everyone by default, errors included", async () => {
  const app = new App().use(cors());
  assert.equal((await getHeaders(app, "/none"))["access-control-allow-origin"], "*");
  assert.deepEqual(await getHeaders(app, "/", preflight(TRUSTED_ORIGIN)), {
    "access-control-allow-origin": "*",
    "access-control-allow-methods": "GET, HEAD, POST, PUT, PATCH, DELETE",
    "access-control-allow-headers": "x-a",
    vary: "Access-Control-Request-Headers",
  });
});

Deno.test("cors answers only the listed origins, also from a mounted app", async () => {
  const options = { methods: ["put"], headers: ["x-b"], exposeHeaders: ["x-c"], maxAge: 60_000 };
  const api = new App().use(cors({ origin: [TRUSTED_ORIGIN], credentials: true, ...options })).put(
    "/",
    ok,
  );
  const app = new App().get("/", ok).mount("/", api);
  const granted = {
    "access-control-allow-origin": TRUSTED_ORIGIN,
    "access-control-allow-credentials": "true",
    vary: "Origin",
  };
  assert.deepEqual(await getHeaders(app, "/", preflight(TRUSTED_ORIGIN)), {
    ...granted,
    "access-control-allow-methods": "PUT",
    "access-control-allow-headers": "x-b",
    "access-control-max-age": "60",
  });
  assert.deepEqual(
    await getHeaders(app, "/", { method: "PUT", headers: { origin: TRUSTED_ORIGIN } }),
    {
      ...granted,
      "access-control-expose-headers": "x-c",
    },
  );
  assert.deepEqual(await getHeaders(app, "/", preflight(UNTRUSTED_ORIGIN)), { vary: "Origin" });
  assert.throws(() => cors({ credentials: true }), /every origin/);
  for (const origin of [`${TRUSTED_ORIGIN}/`, "null", "https://*.example"]) {
    assert.throws(() => cors({ origin }), /without a path/);
  }
});

Deno.test("sameOrigin rejects posts from other origins' pages", async () => {
  const app = new App().use(sameOrigin({ allow: (origin) => origin === TRUSTED_ORIGIN })).all(
    "/",
    ok,
  );
  for (
    const [headers, status] of [
      [{}, 200],
      [{ origin: "https://localhost" }, 200],
      [{ origin: "https://public.example", "sec-fetch-site": "same-origin" }, 200],
      [{ origin: TRUSTED_ORIGIN, "sec-fetch-site": "cross-site" }, 200],
      [{ origin: UNTRUSTED_ORIGIN }, 403],
      [{ origin: "null" }, 403],
      [{ origin: "http://localhost:81" }, 403],
      [{ "sec-fetch-site": "same-site" }, 403],
    ]
  ) {
    const response = await sendRequest(app, "/", { method: "POST", headers, body: new FormData() });
    assert.equal(response.status, status, JSON.stringify(headers));
    assert.equal((await sendRequest(app, "/", { headers })).status, 200);
  }
});

Deno.test("a response that is returned twice carries only each request's own grant", async () => {
  for (const shared of [new Response(null, { status: 204 }), new Response("a")]) {
    const app = new App().use(cors({ origin: TRUSTED_ORIGIN, credentials: true })).get(
      "/",
      () => shared,
    );
    const from = (origin) => sendRequest(app, "/", { headers: { origin } });
    const [first, second] = await Promise.all([from(TRUSTED_ORIGIN), from(UNTRUSTED_ORIGIN)]);
    assert.equal(first.headers.get("access-control-allow-origin"), TRUSTED_ORIGIN);
    assert.deepEqual([...second.headers.keys()].filter((name) => /^access/.test(name)), []);
    assert.equal((await from(TRUSTED_ORIGIN)).headers.get("vary"), "Origin");
  }
});

Deno.test("sameOrigin rejects a cross-origin WebSocket, unless webSockets is false", async () => {
  const status = async (options, origin, upgrade = "WebSocket") => {
    const app = new App().use(sameOrigin(options)).get("/", ok);
    return (await sendRequest(app, "/", { headers: { origin, upgrade } })).status;
  };
  const strict = { allow: TRUSTED_ORIGIN };
  assert.equal(await status(strict, UNTRUSTED_ORIGIN), 403);
  assert.equal(await status(strict, TRUSTED_ORIGIN), 200);
  assert.equal(await status(strict, "http://localhost"), 200);
  assert.equal(await status(strict, UNTRUSTED_ORIGIN, "h2c"), 200);
  assert.equal(await status({ webSockets: false }, UNTRUSTED_ORIGIN), 200);
});

Deno.test("a route's middleware runs in order, inside the app's, for that route alone", async () => {
  const seen = [];
  const step = (name) => async (c, next) => {
    seen.push(name + (c.params.id ?? ""));
    const response = await next();
    seen.push(response.status);
    return response;
  };
  const deny = () => {
    throw new HttpError(401, "Sign in");
  };
  const inner = new App().get("/:id", step("a"), step("b"), ok).post("/:id", ok)
    .put("/:id", cors({ origin: TRUSTED_ORIGIN }), step("c"), deny, () => assert.fail());
  const app = new App().mount("/in", inner).use(step("app"));
  const trace = async (init) => (await sendRequest(app, "/in/7", init), seen.splice(0));
  for (const method of ["GET", "HEAD"]) {
    assert.deepEqual(await trace({ method }), ["app7", "a7", "b7", 200, 200, 200]);
  }
  assert.deepEqual(await trace({ method: "POST" }), ["app7", 200]);
  assert.deepEqual(await trace({ method: "PUT" }), ["app7", "c7", 401, 401]);
  assert.deepEqual(await trace({ method: "DELETE" }), ["app", 405]);
  assert.deepEqual(await trace(preflight(TRUSTED_ORIGIN)), ["app", 204]);
  assert.throws(() => app.get("/x", undefined, ok), /`middleware` must be a function/);
  assert.throws(() => app.get("/x"), /`handler` must be a function/);
});

Deno.test("secureHeaders covers errors too, and yields to a response's own", async () => {
  const contentSecurityPolicy = "\n  default-src 'self';\n  img-src *\n";
  const app = new App().use(secureHeaders({ contentSecurityPolicy, referrerPolicy: false }))
    .get("/", () => new Response(null, { headers: { "x-frame-options": "DENY" } }));
  assert.deepEqual(await getHeaders(app, "/"), {
    "content-security-policy": "default-src 'self'; img-src *",
    "cross-origin-opener-policy": "same-origin",
    "strict-transport-security": "max-age=31536000",
    "x-content-type-options": "nosniff",
    "x-frame-options": "DENY",
  });
  const missing = await getHeaders(new App().use(secureHeaders()), "/");
  assert.equal(missing["x-frame-options"], "SAMEORIGIN");
  assert.equal(missing["content-security-policy"], undefined);
  assert.throws(() => secureHeaders({ contentSecurityPolicy: {} }), /expected ASCII text/);
});
