import assert from "node:assert/strict";
import { captureConsole, LOOPBACK, sendRequest } from "../_testing/http.ts";
import { assertTypeChecks } from "../_testing/process.ts";
import { assertProperty, fc } from "../_testing/property.ts";
import { getPathIfNormalized, normalizePath } from "./request/_normalize_path.ts";
import * as web from "./mod.ts";
import { App, HttpError, raw, redirect } from "./mod.ts";

const params = (c) => Response.json(c.params);
const say = (text) => () => new Response(text);
const deny = () => new Response("denied", { status: 401 });
const fail = (error) => () => {
  throw error;
};
const text = async (...args) => await (await sendRequest(...args)).text();
const json = async (...args) => await (await sendRequest(...args)).json();
const status = async (...args) => (await sendRequest(...args)).status;

Deno.test("each method has its own route, and `all` takes the others", async () => {
  const app = new App().all("/", say("all"));
  const methods = ["get", "post", "put", "patch", "delete", "options"];
  for (const method of methods) app[method]("/", say(method));
  for (const method of methods) {
    assert.equal(await text(app, "/", { method: method.toUpperCase() }), method);
  }
  assert.equal(await text(app, "/", { method: "PURGE" }), "all");
});

Deno.test("patterns give their parameters, with or without a final slash", async () => {
  for (
    const [pattern, path, expected] of [
      ["/a/:id", "/a/1", { id: "1" }],
      ["/a/:id/", "/a/1", { id: "1" }],
      ["/a/:id?", "/a", {}],
      ["/a/:id(\\d+)", "/a/12", { id: "12" }],
      ["/a/:name.:ext", "/a/b.txt", { name: "b", ext: "txt" }],
      ["/a/:rest+", "/a/b/c%20d", { rest: "b/c d" }],
      ["/a/:rest*", "/a", {}],
      ["/a/:id/*", "/a/1/b/c", { id: "1", "*": "b/c" }],
      ["/a/*", "/a", { "*": "" }],
      ["/c++/a%3ab/50%", "/c%2B+/a:b/50%25", {}],
      ["/a/:__proto__", "/a/%C3%A9", JSON.parse('{"__proto__":"é"}')],
    ]
  ) {
    const app = new App().get(pattern, params);
    for (const end of ["", "/", "?x=/y", "#z"]) {
      assert.deepEqual(await json(app, path + end), expected, pattern);
    }
  }
  assert.equal(await status(new App().get("/:id(\\d+)", params), "/x"), 404);
  assert.equal(await status(new App().get("/:a(.):b", params), "/%C3%A9"), 400);
});

Deno.test("the most specific route wins, in any order", async () => {
  const app = new App().get("/*", say("rest")).get("/:id", say("id")).get("/new", say("new"));
  const answers = await Promise.all(["/new", "/1", "/1/2"].map((path) => text(app, path)));
  assert.deepEqual(answers, ["new", "id", "rest"]);
});

Deno.test("a path is decoded exactly once", async () => {
  const app = new App().get("/tag/:name", params).get("/søk", say("found"));
  for (const bad of ["/tag/50%", "/tag/%E9"]) {
    const error = await json(app, bad);
    assert.equal(error.status, 400);
    assert.match(error.message, /not percent-encoded UTF-8/);
  }
  assert.deepEqual(await json(app, "/tag/%2541"), { name: "%41" });
  assert.deepEqual(await json(app, "/tag/a%2Fb"), { name: "a/b" });
  assert.equal(await text(app, "/s%C3%B8k"), "found");
  assert.equal(await text(app, "/%73%c3%b8k"), "found");
});

Deno.test("any text survives as a parameter, and the fast path agrees with normalizePath", async () => {
  const app = new App().get("/tag/:name", params);
  const names = fc.string({ unit: "binary", minLength: 1 }).filter((name) => !/^\.\.?$/.test(name));
  await fc.assert(fc.asyncProperty(names, async (name) => {
    assert.deepEqual(await json(app, `/tag/${encodeURIComponent(name)}`), { name });
  }));
  const unit = fc.oneof(fc.constantFrom(..."/.a"), fc.string({ minLength: 1, maxLength: 1 }));
  await assertProperty(fc.string({ unit }), (path) => {
    const url = `http://h/${path}`;
    if (getPathIfNormalized(url) !== undefined) {
      assert.equal(getPathIfNormalized(url), normalizePath(url));
    }
  });
});

Deno.test("404, 405 and HEAD", async () => {
  const app = new App().get("/a", () => new Response("héllo", { headers: { "x-a": "1" } }));
  assert.deepEqual(await json(app, "/b"), { status: 404, message: 'Cannot find "/b"' });
  const put = await sendRequest(app, "/a", { method: "PUT" });
  assert.deepEqual([put.status, put.headers.get("allow")], [405, "GET, HEAD"]);

  app.all("/*", say("a longer answer"));
  const head = await sendRequest(app, "/a", { method: "HEAD" });
  assert.equal(head.body, null);
  assert.deepEqual([head.headers.get("x-a"), head.headers.get("content-length")], ["1", "6"]);
  app.head("/a", () => new Response(null, { status: 204 }));
  assert.equal(await status(app, "/a", { method: "HEAD" }), 204);
});

Deno.test("HEAD cancels a stream that never ends", async () => {
  let canceled = false;
  const endless = new ReadableStream({ cancel: () => void (canceled = true) });
  const app = new App().get("/", () => new Response(endless));
  const head = await sendRequest(app, "/", { method: "HEAD" });
  assert.deepEqual([head.body, head.headers.get("content-length"), canceled], [null, null, true]);
});

Deno.test("a prefix's middleware runs for every encoding of the prefix, and for no sibling path", async () => {
  const app = new App().get("/*", say("open")).get("/admin/x", say("secret"));
  app.use("/admin/", deny).use("/users/:id/søk", deny).use("/a.b", deny);
  for (
    const path of [
      "/admin",
      "/admin/",
      "/admin?x",
      "/%61dmin/x",
      "//admin/x",
      "/admin%2fx",
      "/admin%5Cx",
      "/x/..%2Fadmin",
      "/admin/..%2Fx",
      "/users/a%2Fb/s%c3%b8k/x",
    ]
  ) assert.equal(await status(app, path), 401, path);
  for (const path of ["/administrator", "/x/admin", "/users/1", "/axb"]) {
    assert.equal(await text(app, path), "open", path);
  }
});

Deno.test("middleware nests in order, and shares the request and fresh state", async () => {
  const request = new Request("http://localhost/");
  const step = (name) => async (c, next) => {
    assert.equal(c.request, request);
    (c.state.steps ??= []).push(name);
    const response = await next();
    response.headers.append("x-out", name);
    return response;
  };
  const { fetch } = new App().use(step("a")).get("/", (c) => Response.json(c.state)).use(step("b"));
  for (let i = 0; i < 2; i++) {
    const response = await fetch(request);
    assert.deepEqual(await response.json(), { steps: ["a", "b"] });
    assert.equal(response.headers.get("x-out"), "b, a");
  }
});

Deno.test("next() gives a response that takes headers, whatever happened below", async () => {
  using _ = captureConsole("error");
  const app = new App().use(async (_c, next) => {
    const response = await next();
    response.headers.set("x-seen", "yes");
    return response;
  });
  app.get("/redirect", () => Response.redirect("http://localhost/"));
  app.get("/fetched", () => fetch("data:,hi")).get("/throws", fail(new Error("no")));
  app.use("/twice", async (_c, next) => (await next(), await next()));
  const expected = { redirect: 302, fetched: 200, throws: 500, twice: 500, none: 404, "%": 400 };
  for (const [path, code] of Object.entries(expected)) {
    const response = await sendRequest(app, `/${path}`);
    assert.deepEqual([response.status, response.headers.get("x-seen")], [code, "yes"], path);
    await response.body?.cancel();
  }
});

Deno.test("a mounted app keeps its handlers and limits to itself, and at the root its middleware too", async () => {
  const inner = new App({ maxBodyBytes: 2 }).notFound(() => raw("inner 404"));
  const locked = new App().use(deny).get("/locked", params);
  const app = new App().mount("/users/:user", inner).mount("/", locked).get("/open", say("open"));
  assert.equal(await text(app, "/open"), "open");
  inner.get("/", params).get("/notes/:id", params).use("/private", deny);
  inner.post("/", async (c) => new Response(await c.text()));
  assert.deepEqual(await json(app, "/users/ada"), { user: "ada" });
  assert.deepEqual(await json(app, "/users/ada/notes/1"), { user: "ada", id: "1" });
  assert.equal(await status(app, "/users/ada/private"), 401);
  assert.equal(await status(app, "/locked"), 401);
  assert.equal(await status(app, "/users/ada", { method: "POST", body: "abc" }), 413);
  const missing = await sendRequest(app, "/users/ada/x");
  assert.deepEqual([missing.status, await missing.text()], [404, "inner 404"]);
  assert.equal((await json(app, "/x")).status, 404);
  app.use("/users", deny);
  assert.equal(await status(app, "/users/ada"), 401);
});

Deno.test("middleware sees its own prefix's parameters, and shares the body and the state", async () => {
  const record = async (c, next) => {
    c.state.seen = [...c.state.seen ?? [], c.params.id, await c.text()];
    return await next();
  };
  const show = async (c) => Response.json([c.state.seen, c.params.id, await c.text()]);
  const teams = new App().use(record).use("/members/:id", record).post(
    "/members/:member/notes/:note",
    show,
  );
  const app = new App().use("/orgs/:id", record).post("/orgs/:org/tickets/:id", show).mount(
    "/teams/:id",
    teams,
  ).notFound(show);
  const post = (path) => json(app, path, { method: "POST", body: "b" });
  assert.deepEqual(await post("/orgs/1/tickets/2"), [["1", "b"], "2", "b"]);
  assert.deepEqual(await post("/orgs/a%2Fb/missing"), [["a/b", "b"], null, "b"]);
  assert.deepEqual(await post("/teams/1/members/2/notes/3"), [["1", "b", "2", "b"], "1", "b"]);
});

Deno.test("a mounted app's middleware covers its prefix, whoever has the route", async () => {
  const app = new App().get("/admin/users", say("users")).get("/:page/edit", say("edit")).get(
    "/*",
    say("open"),
  )
    .mount("/admin/reports", new App().get("/", say("reports")))
    .mount("/admin", new App().use(deny))
    .mount("/", new App().use("/private", deny));
  for (const path of [
    "/admin/users",
    "/admin/edit",
    "/admin/x",
    "/%61dmin%2Fx",
    "/admin/reports",
    "/private",
  ]) {
    assert.equal(await status(app, path), 401, path);
  }
  assert.equal(await status(app, "/admin/reports/x", { method: "POST" }), 401);
  assert.deepEqual(
    [await text(app, "/a/edit"), await text(app, "/administrator")],
    ["edit", "open"],
  );
});

Deno.test("a route that another mounted app has throws, and changes nothing", async () => {
  const inner = new App();
  const app = new App().get("/a/b/:id", say("parent")).mount("/a", new App().mount("/b", inner));
  assert.throws(() => inner.get("/:key", say("inner")), /GET \/a\/b\/:key: the app has that route/);
  assert.throws(
    () => app.mount("/a", new App().get("/c", say("c")).get("/b/:id", say("b"))),
    /has that route/,
  );
  inner.get("/", say("inner"));
  assert.throws(() => app.get("/a/b", say("parent")), /has that route/);
  app.get("/a/c", say("c"));
  assert.deepEqual([await text(app, "/a/b/1"), await text(inner, "/")], ["parent", "inner"]);
});

Deno.test("every function of web rejects an unknown option", async () => {
  const options = { typo: 1 };
  await using server = new App().serve(LOOPBACK);
  for (
    const call of [
      () => new App(options),
      () => new App().serve({ ...LOOPBACK, ...options }),
      () => new App().static("/", ".", options),
      () => new HttpError(400, "", options),
      () => server.close(options),
      () => web.events(function* () {}, options),
      () => web.file(new Request("http://localhost/"), "a", options),
      () => web.view(raw(""), options),
      () => web.withCookie(new Response(), "a", "b", options),
      ...["compress", "cors", "logger", "sameOrigin", "secureHeaders"].map((name) => () =>
        web[name](options)
      ),
    ]
  ) await assert.rejects(Promise.try(call), { name: "TypeError", code: "ERR_UNKNOWN_OPTION" });
});

Deno.test("a thrown error is a logged 500 that shows its details only with debug", async () => {
  using log = captureConsole("error");
  const error = new Error("the password is x");
  const routes = new App().get("/sync", fail(error)).get("/async", () => Promise.reject(error));
  for (const path of ["/sync", "/async"]) {
    assert.deepEqual(await json(routes, path), { status: 500, message: "Internal Server Error" });
    assert.deepEqual(log.calls.splice(0).map((call) => call.slice(1)), [["GET", path, error]]);
  }
  const debug = new App({ debug: true }).mount("/", routes).get("/nothing", () => {});
  const body = await json(debug, "/sync");
  assert.equal(body.message, error.message);
  assert.match(body.stack, /app_test\.ts/);
  assert.match((await json(debug, "/nothing")).message, /returned undefined/);
});

Deno.test("an HttpError reaches the client, and is not logged", async () => {
  using log = captureConsole("error");
  const issues = [{ path: ["a"], message: "b" }];
  const error = new HttpError(429, "Slow down", { issues, headers: { "retry-after": "3" } });
  const response = await sendRequest(new App().get("/", fail(error)), "/");
  assert.deepEqual(await response.json(), { status: 429, message: "Slow down", issues });
  assert.deepEqual([response.headers.get("retry-after"), log.calls], ["3", []]);
});

Deno.test("onError answers, passes on, translates or fails", async () => {
  using log = captureConsole("error");
  const inner = new App().get("/:kind", (c) => Promise.reject(c.params.kind));
  inner.onError((error) => {
    if (error === "own") return redirect("/login");
    if (error === "translate") throw new HttpError(409, "Taken");
    if (error === "broken") throw new Error("second");
  });
  const app = new App().mount("/", inner).onError(() => raw("Sorry"));
  assert.equal(await status(app, "/own"), 302);
  assert.equal(await status(app, "/translate"), 409);
  const put = await sendRequest(app, "/x", { method: "PUT" });
  assert.deepEqual([put.status, put.headers.get("allow")], [405, "GET, HEAD"]);
  assert.deepEqual(log.calls, []);
  assert.equal(await text(app, "/passed"), "Sorry");
  assert.equal(await status(app, "/broken"), 500);
  assert.deepEqual(log.calls.map((call) => String(call[3])), ["passed", "broken", "Error: second"]);
});

Deno.test("an invalid route or option throws at registration", () => {
  const app = new App().get("/a/:id", params);
  assert.throws(() => app.get("a", params), /start it with "\/"/);
  assert.throws(() => app.get("/a/:other/", params), /has that route/);
  assert.throws(() => app.get("/:a/:a", params), /Cannot use the pattern/);
  for (const bad of ["/*/a", "/a/**", "/a{b}", "/a?b=1", "/a//b", "/a/../b"]) {
    assert.throws(() => app.get(bad, params), /is not valid at that position/, bad);
  }
  assert.throws(() => app.use("/admin/*", deny), /covers all that is below/);
  assert.throws(() => app.use(deny, deny), /call use for each/);
  assert.throws(() => app.get("/b"), /must be a function/);
  assert.throws(() => app.mount("/b", deny), /must be an App/);
  assert.throws(() => app.mount("/b", new App().mount("/c", app)), /inside itself/);
  assert.throws(() => new App({ maxBodyBytes: NaN }), /`maxBodyBytes` must be/);
  assert.throws(() => new HttpError(200, ""), /400 to 599/);
});

Deno.test("parameters, state and bodies are typed", async () => {
  await assertTypeChecks(`
    import { App, cors, html, type Middleware, type ParamsOf } from "@plinth/std/web";
    import { z } from "zod";
    same<ParamsOf<"/a/:noteId/:b?">, { noteId: string; b: string | undefined }>(true);
    same<ParamsOf<"/:n(a*:b)/:x.:y_2/*">, { n: string; x: string; y_2: string; "*": string }>(true);
    same<ParamsOf<"/:a+">, { a: string }>(true);
    same<ParamsOf<"/:a*">, { a: string | undefined }>(true);
    const auth: Middleware<{ user: string }> = (c, next) => (c.state.user = "a", next());
    const app = new App<{ user: string; n: number }>().use(cors()).use("/a", auth);
    app.mount("/b", new App()).post("/:id", async (c) => {
      const body = await c.json(z.object({ n: z.number() }));
      same<typeof body, { n: number }>(true);
      const value = await c.value("a", "b");
      same<typeof value, string>(true);
      (await c.form()).get(c.params.id + c.state.user);
      // @ts-expect-error: no such parameter
      c.params.other;
      // @ts-expect-error: no such state
      c.state.other;
      return html\`a\`;
    });
    // @ts-expect-error: a string is not markup
    app.get("/", () => "text");
    // @ts-expect-error: this app has no user
    new App<{ n: number }>().use(auth);
    Deno.serve({ hostname: "127.0.0.1" }, app.fetch);
    export default app satisfies Deno.ServeDefaultExport;
  `);
});
