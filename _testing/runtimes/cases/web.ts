import { createServer } from "node:http";
import { gunzipSync, gzipSync } from "node:zlib";
import * as web from "@plinth/std/web";
import { type Cases, equal, fails, match, SERVERS } from "../kit.ts";

const { App, compress, cors, events, file, html, withCookie } = web;

export const runtimes = SERVERS;

const send = (app, path: string, init?: RequestInit) =>
  app.fetch(new Request(`http://localhost${path}`, init));
const LOOPBACK = { hostname: "127.0.0.1", port: 0 };
const GZIP = { headers: { "accept-encoding": "gzip" } };

export default {
  async "routes, markup, cookies and errors"() {
    const app = new App().use(cors())
      .get("/hello/:name", (c) => html`<p>${c.params.name} ${c.cookie("a")}</p>`)
      .get("/away", () => withCookie(Response.redirect("http://localhost/"), "a", "é;"))
      .post("/json", async (c) => Response.json(await c.json()));
    const cookie = (await send(app, "/away")).headers.get("set-cookie").split(";")[0];
    const page = await send(app, "/hello/%3CZo%C3%AB", { headers: { cookie } });
    equal(await page.text(), "<p>&lt;Zoë é;</p>");
    const head = await send(app, "/hello/a", { method: "HEAD" });
    equal([head.headers.get("content-length"), await head.text()], ["9", ""]);
    const post = (body) =>
      send(app, "/json", { method: "POST", body, headers: { "content-type": "application/json" } });
    equal([await (await post("[1]")).json(), (await post("[")).status], [[1], 400]);
    equal([(await send(app, "/none")).status, (await send(app, "/json")).status], [404, 405]);
  },

  async "an upload keeps its name and its bytes"() {
    const body = new FormData();
    body.set("f", new File([Uint8Array.of(0, 255)], 'blå "x".bin'));
    const app = new App().post("/", async (c) => {
      const upload = (await c.form()).get("f");
      return Response.json([upload.name, ...await upload.bytes()]);
    });
    equal(await (await send(app, "/", { method: "POST", body })).json(), ['blå "x".bin', 0, 255]);
  },

  async "a file input that was left empty is absent for a schema"() {
    const body = '--b\r\nContent-Disposition: form-data; name="f"; filename=""\r\n\r\n\r\n--b--';
    const headers = { "content-type": "multipart/form-data; boundary=b" };
    const anything = { "~standard": { version: 1, validate: (value) => ({ value }) } };
    const app = new App().post("/", async (c) => Response.json(await c.form(anything)));
    equal(await (await send(app, "/", { method: "POST", body, headers })).json(), {});
  },

  async "static files, with ranges, validators and gzip"({ directory, fs }) {
    const text = "0123456789".repeat(60_000);
    fs.mkdirSync(`${directory}/public`);
    fs.writeFileSync(`${directory}/public/a.css`, text);
    fs.writeFileSync(`${directory}/secret`, "");
    fs.symlinkSync(`${directory}/secret`, `${directory}/public/link`);
    const app = new App().use(compress()).static("/", `${directory}/public`)
      .get("/save", (c) => file(c.request, `${directory}/public/a.css`, { download: true }));
    const whole = await send(app, "/a.css", GZIP);
    equal(whole.headers.get("content-type"), "text/css; charset=utf-8");
    equal(String(gunzipSync(await whole.bytes())) === text, true);
    equal(await (await send(app, "/a.css", { headers: { range: "bytes=12-14" } })).text(), "234");
    const headers = { "if-none-match": whole.headers.get("etag") };
    equal((await send(app, "/a.css", { headers })).status, 304);
    for (const path of ["/link", "/none", "/a.css/x"]) equal((await send(app, path)).status, 404);
    match((await send(app, "/save")).headers.get("content-disposition"), /filename="a.css"/);
  },

  async "events and compressed streams flow, and end with their reader"() {
    const ended = Promise.withResolvers();
    const stream = () =>
      events(async function* (signal) {
        signal.addEventListener("abort", ended.resolve);
        yield { data: "a\nb" };
        await ended.promise;
      });
    const app = new App().use(compress())
      .get("/", () => new Response(stream().body, { headers: { "content-type": "text/plain" } }));
    const reader = (await send(app, "/", GZIP)).body.getReader();
    let bytes = [];
    const text = () => String(gunzipSync(Uint8Array.from(bytes), { finishFlush: 2 }));
    do bytes = [...bytes, ...(await reader.read()).value]; while (text() === "");
    equal(text(), "data: a\ndata: b\n\n");
    await Promise.all([reader.cancel(), ended.promise]);
  },

  "middleware keeps the type that Bun infers, and a stream with none still flows": {
    on: ["Bun"],
    async run({ directory, fs }) {
      fs.writeFileSync(`${directory}/a.html`, "<p>tea");
      const ended = Promise.withResolvers();
      let pulled = 0;
      const endless = new ReadableStream({
        pull: (controller) => controller.enqueue(Uint8Array.of(++pulled)),
        cancel: ended.resolve,
      });
      const app = new App().use(cors()).use(web.secureHeaders())
        .get("/text", () => new Response("tea"))
        .get("/file", () => new Response(Bun.file(`${directory}/a.html`)))
        .get("/stream", () => new Response(endless));
      await using server = Bun.serve({ port: 0, hostname: "127.0.0.1", fetch: app.fetch });
      const get = async (path) => {
        const response = await fetch(new URL(path, server.url));
        return [response.headers.get("content-type"), await response.text()];
      };
      equal(await get("/text"), ["text/plain;charset=utf-8", "tea"]);
      equal(await get("/file"), ["text/html;charset=utf-8", "<p>tea"]);
      const reader = (await send(app, "/stream")).body.getReader();
      equal((await reader.read()).value, Uint8Array.of(1));
      await Promise.all([reader.cancel(), ended.promise]);
      equal(pulled < 10, true);
    },
  },

  async "a fetched gzip response loses its stale headers"() {
    const server = createServer((_request, response) =>
      response.writeHead(200, { "content-encoding": "gzip", connection: "close" }).end(
        gzipSync("tea"),
      )
    );
    await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
    try {
      const app = new App().use((_c, next) => next())
        .get("/", () => fetch(`http://127.0.0.1:${server.address().port}/`));
      const response = await send(app, "/");
      equal([response.headers.get("content-encoding"), await response.text()], [null, "tea"]);
    } finally {
      server.close();
    }
  },

  async "serve() passes the peer address, a native request and each cookie"() {
    const app = new App({ maxBodyBytes: 10 }).post("/:name", async (c) => {
      const { hostname, port } = c.remoteAddr;
      const body = Response.json([c.params.name, hostname, port > 0, await c.json()]);
      return withCookie(withCookie(body, "a", "1"), "b", "2");
    }).put("/copy", async (c) => new Response(await new Request(c.request).text()));
    await using server = app.serve(LOOPBACK);
    const headers = { "content-type": "application/json" };
    const post = (body) => fetch(`${server.url}/%C3%A9`, { method: "POST", body, headers });
    const response = await post("[1]");
    equal(response.headers.getSetCookie().length, 2);
    equal(await response.json(), ["é", "127.0.0.1", true, [1]]);
    equal((await (await post("1".repeat(11))).json()).status, 413);
    equal(await (await fetch(`${server.url}/copy`, { method: "PUT", body: "a" })).text(), "a");
    await fails(() => app.serve({ ...LOOPBACK, port: server.port }), /in ?use/i);
  },

  async "close() ends event streams, and waits for a request in flight"() {
    const started = Promise.withResolvers();
    const pending = Promise.withResolvers();
    const server = new App()
      .get("/", () => (started.resolve(), pending.promise))
      .get("/events", () =>
        events(async function* () {
          yield { data: "a" };
          await new Promise(() => {});
        }))
      .serve(LOOPBACK);
    const stream = await fetch(`${server.url}/events`);
    const response = fetch(server.url);
    await started.promise;
    let isClosed = false;
    const closing = server.close().then(() => isClosed = true);
    equal([await stream.text(), isClosed], ["data: a\n\n", false]);
    pending.resolve(new Response("done"));
    equal(await (await response).text(), "done");
    await closing;
    await fails(() => fetch(server.url), /Error/);
  },

  async "close({ timeout }) aborts a pending handler and an endless body"() {
    for (const path of ["/pending", "/endless"]) {
      const started = Promise.withResolvers();
      const body = new ReadableStream({ start: (source) => source.enqueue(Uint8Array.of(1)) });
      const server = new App()
        .get("/pending", () => (started.resolve(), new Promise(() => {})))
        .get("/endless", () => new Response(body))
        .serve(LOOPBACK);
      const response = fetch(server.url + path);
      const aborted = fails(async () => await (await response).text(), /Error/);
      await Promise.race([started.promise, response]);
      await Promise.all([server.close({ timeout: 20 }), aborted]);
    }
  },

  "Bun.serve takes an app": {
    on: ["Bun"],
    async run() {
      const app = new App().get("/:a", (c) => Response.json([c.params.a, c.remoteAddr ?? null]));
      using server = Bun.serve({ hostname: "127.0.0.1", port: 0, fetch: app.fetch });
      equal(await (await fetch(`${server.url}%C3%A9`)).json(), ["é", null]);
    },
  },
} satisfies Cases;
