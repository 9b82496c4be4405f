import assert from "node:assert/strict";
import { setImmediate } from "node:timers/promises";
import { captureConsole, LOOPBACK } from "../../_testing/http.ts";
import { sleep } from "../../context/mod.ts";
import { App, compress, events } from "../mod.ts";

Deno.test("an EventSource gets each event whole, whatever lines its data has", async () => {
  const texts = ["a\n\nevent: forged\ndata: b", "a\r\rid: 9\r\nb", " lead", "\n", ": é 😀"];
  const app = new App().use(compress()).get("/", () =>
    events(async function* (signal) {
      for (const [id, data] of [...texts, { a: "b\nc" }].entries()) yield { data, id };
      yield { event: "end", data: null, retry: 10 };
      await sleep(60_000, { signal });
    }));
  await using server = app.serve(LOOPBACK);
  const source = new EventSource(server.url);
  const got = [];
  source.onmessage = ({ data, lastEventId }) => got.push([lastEventId, data]);
  await new Promise((resolve) => source.addEventListener("end", resolve));
  source.close();
  const expected = [...texts.map((text) => text.replace(/\r\n?/g, "\n")), '{"a":"b\\nc"}'];
  assert.deepEqual(got, expected.map((data, id) => [String(id), data]));
});

Deno.test("the generator ends when the client disconnects, even if it ignores the signal", async () => {
  using log = captureConsole("error");
  for (const pause of [(signal) => sleep(60_000, { signal }), () => sleep(5), () => {}]) {
    const ended = Promise.withResolvers();
    await using server = new App().get("/", () =>
      events(async function* (signal) {
        try {
          for (;; await pause(signal)) yield { data: "x".repeat(1000) };
        } finally {
          ended.resolve(signal.aborted);
        }
      })).serve(LOOPBACK);
    const reader = (await fetch(server.url)).body.getReader();
    await reader.read();
    await reader.cancel();
    assert.equal(await ended.promise, true);
  }
  assert.deepEqual(log.calls, []);
});

Deno.test("an idle stream sends keep-alive comments, and nothing runs before the first read", async () => {
  let started = false;
  const response = events(async function* (signal) {
    started = true;
    yield await sleep(60_000, { signal });
  }, { keepAlive: 1 });
  await setImmediate();
  assert.equal(started, false);
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  assert.equal((await reader.read()).value, ":\n\n");
  await reader.cancel();
});

Deno.test("an event that would break the stream ends it, and is logged", async () => {
  using log = captureConsole("error");
  const bad = [{ data: "", event: "a\ndata: b" }, { data: "", id: "1\r" }, {}, "text", null];
  for (const event of bad) await assert.rejects(events(() => [event]).text(), /Cannot send/);
  assert.equal(log.calls.length, bad.length);
  assert.throws(() => events((async function* () {})()), /uncalled/);
});
