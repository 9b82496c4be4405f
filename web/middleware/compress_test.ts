import assert from "node:assert/strict";
import { gunzipSync, gzipSync } from "node:zlib";
import { createTempDirectory } from "../../_testing/files.ts";
import { curl, LOOPBACK, sendRequest } from "../../_testing/http.ts";
import { requireProgram, testWith } from "../../_testing/requirements.ts";
import { App, compress } from "../mod.ts";

const TEXT = "Ünïcode tea. ".repeat(200);
const GZIP = { "accept-encoding": "gzip" };

function result(response, headers = GZIP) {
  return sendRequest(new App().use(compress()).get("/", () => response), "/", { headers });
}

Deno.test("text of any size is gzipped for a client that prefers it", async () => {
  for (const text of [TEXT, TEXT.repeat(500)]) {
    const response = await result(new Response(text, { headers: { vary: "Cookie" } }));
    assert.equal(response.headers.get("vary"), "Cookie, Accept-Encoding");
    assert.equal(String(gunzipSync(await response.bytes())), text);
  }
  const yes = ["GZIP", "br, gzip;q=0.5", "*", "identity;q=0.1, gzip ; q=0.2"];
  const no = ["", "br", "gzip;q=0", "*, gzip;q=0.0", "identity, gzip;q=0.5", "gzip;q=x"];
  for (const accepted of [...yes, ...no]) {
    const { headers } = await result(Response.json(TEXT), { "accept-encoding": accepted });
    assert.equal(headers.has("content-encoding"), yes.includes(accepted), accepted);
    assert.equal(headers.get("vary"), "Accept-Encoding");
  }
});

Deno.test("small bodies, ranges, compressed types and events are left alone", async () => {
  const cases = [
    ["short", {}],
    [TEXT, { status: 206, headers: { "content-range": "bytes 0-2999/9000" } }],
    [TEXT, { headers: { "cache-control": "public, no-transform" } }],
    [TEXT, { headers: { "content-encoding": "br" } }],
    ...["image/png", "application/zip", "font/woff2", "text/event-stream; charset=utf-8"]
      .map((type) => [TEXT, { headers: { "content-type": type } }]),
  ];
  for (const [text, init] of cases) {
    const response = await result(new Response(text, init));
    assert.notEqual(response.headers.get("content-encoding"), "gzip");
    assert.equal(await response.text(), text);
  }
  assert.equal((await result(new Response(null, { status: 204 }))).status, 204);
});

Deno.test("each chunk of a stream arrives before the next is made, and its end is passed on", async () => {
  for (const ending of ["close", "error", "cancel"]) {
    const canceled = Promise.withResolvers();
    let source;
    const body = new ReadableStream({ start: (c) => void (source = c), cancel: canceled.resolve });
    const response = await result(new Response(body, { headers: { "content-type": "text/html" } }));
    const reader = response.body.pipeThrough(new DecompressionStream("gzip"))
      .pipeThrough(new TextDecoderStream()).getReader();
    for (const line of ["one", "two", "three"]) {
      source.enqueue(new TextEncoder().encode(line));
      assert.equal((await reader.read()).value, line);
    }
    if (ending === "cancel") await Promise.all([reader.cancel(), canceled.promise]);
    else source[ending](new Error("broken"));
    if (ending === "close") assert.ok((await reader.read()).done);
    if (ending === "error") await assert.rejects(reader.read(), /broken/);
  }
});

testWith(
  [requireProgram("curl")],
  "a file keeps its validators, its ranges and its HEAD",
  async () => {
    const text = TEXT.repeat(300);
    using dir = createTempDirectory({ "a.css": text });
    await using server = new App().use(compress()).static("/", dir.path).serve(LOOPBACK);
    const get = (...args) => curl(`${server.url}/a.css`, "--compressed", ...args);
    const whole = await get();
    const head = await get("-I");
    assert.equal(whole.body, text);
    const etag = whole.headers.get("etag");
    assert.match(etag, /^W\/"/);
    for (const { headers } of [whole, head]) {
      assert.deepEqual(
        ["content-encoding", "content-length", "etag"].map((name) => headers.get(name)),
        ["gzip", null, etag],
      );
    }
    const { status, headers } = await get("-H", `if-none-match: ${etag}`);
    assert.deepEqual(
      [status, headers.get("etag"), headers.get("vary")],
      [304, etag, "Accept-Encoding"],
    );
    const part = await get("-r", "0-2999");
    assert.deepEqual(
      [part.status, part.headers.get("content-encoding"), part.body],
      [206, null, TEXT],
    );
  },
);

Deno.test("many small chunks compress nearly as well as one", async () => {
  const lines = Array.from({ length: 20_000 }, (_, id) => `{"id":${id},"name":"row ${id % 97}"}\n`);
  const body = ReadableStream.from(lines).pipeThrough(new TextEncoderStream());
  const bytes =
    await (await result(new Response(body, { headers: { "content-type": "text/plain" } }))).bytes();
  assert.equal(String(gunzipSync(bytes)), lines.join(""));
  assert.ok(bytes.length < 1.1 * gzipSync(lines.join("")).length, `${bytes.length} bytes`);
});
