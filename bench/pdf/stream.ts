// Streams a table from an async generator to a reader that waits, and prints the peak memory.
import process from "node:process";
import { loadFont, streamPdf } from "@plinth/std/pdf";
import { FONT_PATH, generateRows, HEADER } from "./input.ts";

async function* streamRows() {
  yield* generateRows(1, Number(Deno.args[0]));
}
const tagged = Deno.args[1] === "accessible" &&
  {
    accessible: true,
    title: "Rows",
    language: "en",
    font: await loadFont(Deno.readFileSync(FONT_PATH)),
  };
const start = performance.now();
let bytes = 0;
let chunks = 0;
const table = { type: "table", header: HEADER, rows: streamRows() } as const;
for await (const chunk of streamPdf([table], { footer: "{page} / {pages}", ...tagged })) {
  bytes += chunk.length;
  if (++chunks % 20 === 0) await new Promise((resolve) => setTimeout(resolve));
}
// On Linux maxRSS starts at the parent's peak, which after the other rows is far above ours.
const peakKiB = Deno.build.os === "linux"
  ? Number(/^VmHWM:\s*(\d+)/m.exec(Deno.readTextFileSync("/proc/self/status"))![1])
  : process.resourceUsage().maxRSS;
const peak = peakKiB * 1024;
console.log(JSON.stringify({ peak, bytes, ms: performance.now() - start }));
