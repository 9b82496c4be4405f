import assert from "node:assert/strict";
import { runScript } from "../../_testing/process.ts";
import { testWith } from "../../_testing/requirements.ts";
import { waitUntil } from "../../_testing/servers.ts";
import { createLines, paragraph, SMALL } from "../_testing/layout.ts";
import { createPng } from "../_testing/images.ts";
import {
  checkWithQpdf,
  decodeLatin1,
  extractPageTexts,
  readers,
  runReader,
} from "../_testing/readers.ts";
import { renderPdf, streamPdf } from "../mod.ts";

/** The sources use no timer, so all of their pending work has run after one turn of the event loop. */
const drainMicrotasks = () => new Promise((resolve) => setTimeout(resolve));

/** An endless table within an endless document, which tell how far they got. */
function endless() {
  const state = { rows: 0, closed: [] };
  async function* rows() {
    try {
      while (true) yield [++state.rows];
    } finally {
      state.closed.push("rows");
    }
  }
  function* blocks() {
    try {
      while (true) yield { type: "table", rows: rows() };
    } finally {
      state.closed.push("blocks");
    }
  }
  return { state, blocks: blocks() };
}

Deno.test("streamPdf() pulls rows on demand, and cancelling closes the sources", async () => {
  const { state, blocks } = endless();
  const reader = streamPdf(blocks).getReader();
  await drainMicrotasks();
  assert.equal(state.rows, 0);
  assert.match(decodeLatin1((await reader.read()).value), /^%PDF/);
  await drainMicrotasks();
  assert.equal(state.rows, 200);
  for (let i = 0; i < 10; i++) await reader.read();
  const pulled = state.rows;
  assert.ok(pulled > 200 && pulled < 500);
  await reader.cancel();
  await drainMicrotasks();
  assert.deepEqual(state, { rows: pulled, closed: ["rows", "blocks"] });
});

Deno.test("cancelling does not wait for a stalled source, which closes when it resumes", async () => {
  const resume = Promise.withResolvers();
  let closed = false;
  async function* blocks() {
    try {
      await resume.promise;
      while (true) yield paragraph("a");
    } finally {
      closed = true;
    }
  }
  const reader = streamPdf(blocks()).getReader();
  const first = reader.read();
  await drainMicrotasks();
  await reader.cancel();
  assert.deepEqual([(await first).done, closed], [true, false]);
  resume.resolve();
  await waitUntil(() => closed);
});

Deno.test("a source's error reaches the reader, and a bad row closes its source", async () => {
  const error = new Error("the database is gone");
  async function* failing() {
    yield ["a"];
    throw error;
  }
  await assert.rejects(
    new Response(streamPdf([{ type: "table", rows: failing() }])).bytes(),
    (e) => e === error,
  );
  let cancelled = false;
  const rows = new ReadableStream({
    pull: (source) => source.enqueue(["Ж"]),
    cancel: () => void (cancelled = true),
  });
  await assert.rejects(renderPdf([{ type: "table", rows }]), /U\+0416/);
  assert.ok(cancelled);
});

Deno.test("a signal aborts the layout, also from a timer", async () => {
  const { state, blocks } = endless();
  await assert.rejects(
    renderPdf(blocks, { signal: AbortSignal.abort("early") }),
    (e) => e === "early",
  );
  assert.equal(state.rows, 0);
  await assert.rejects(renderPdf(blocks, { signal: AbortSignal.timeout(30) }), {
    name: "TimeoutError",
  });
  await waitUntil(() => state.closed.length === 2);
  assert.deepEqual(state.closed, ["rows", "blocks"]);
  const stalled = new ReadableStream();
  await assert.rejects(renderPdf(stalled, { signal: AbortSignal.timeout(10) }), {
    name: "TimeoutError",
  });
});

testWith(readers, "a stream is a Response's body, with the total on every page", async () => {
  const options = { ...SMALL, footer: "{page} / {pages}", date: new Date(0) };
  await using server = Deno.serve(
    { hostname: "127.0.0.1", port: 0, onListen() {} },
    () => new Response(streamPdf(ReadableStream.from([createLines("a", 30)]), options)),
  );
  const pdf = await checkWithQpdf(
    await (await fetch(`http://127.0.0.1:${server.addr.port}/`)).bytes(),
  );
  assert.deepEqual((await extractPageTexts(pdf)).map((page) => page.slice(-5)), [
    "1 / 3",
    "2 / 3",
    "3 / 3",
  ]);
  assert.deepEqual(pdf, await renderPdf([createLines("a", 30)], options));
});

testWith(
  readers,
  "200,000 rows stream to a slow sink in constant memory, with one image XObject",
  async () => {
    const { bytes, stderr } = await runScript(
      `
    import { loadImage, streamPdf } from "@plinth/std/pdf";
    const image = await loadImage(Uint8Array.fromBase64("${createPng(9, 9).toBase64()}"));
    const seen = [];
    let written = 0;
    async function* rows() {
      for (let i = 1; i <= 200_000; i++) {
        if (i === 20_000 || i === 200_000) {
          gc(), gc();
          const { heapUsed, external } = Deno.memoryUsage();
          seen.push({ written, memory: heapUsed + external });
        }
        yield [i, "item" + i];
      }
    }
    const options = { header: { left: { image, height: 20 } }, footer: "{page} / {pages}" };
    for await (const chunk of streamPdf([{ type: "table", header: ["No", "Item"], rows: rows() }], options)) {
      for (let done = 0; done < chunk.length;) done += await Deno.stdout.write(chunk.subarray(done));
      written += chunk.length;
    }
    console.error(JSON.stringify(seen));`,
      { flags: ["--v8-flags=--expose-gc"] },
    );
    const [early, late] = JSON.parse(stderr);
    assert.ok(early.written > 0 && late.written > bytes.length * 0.7);
    assert.ok(late.memory < early.memory * 1.5, stderr);
    assert.equal(decodeLatin1(bytes).match(/\/ColorSpace \/DeviceRGB/g).length, 1);
    const count = (await runReader(bytes, "qpdf", "--show-npages", "@")).stdout.trim();
    const [last] = await extractPageTexts(bytes, ["-raw", "-f", count]);
    assert.match(last, new RegExp(`^No Item\n.*200000 item200000\n${count} / ${count}$`, "s"));
    assert.match(
      (await runReader(bytes, "pdfimages", "-list", "-f", count, "@")).stdout,
      /image +9 +9/,
    );
  },
);
