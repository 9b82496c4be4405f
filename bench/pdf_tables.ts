// The tables of the ICDAR 2013 documents, beside pdfplumber in the Python that PLINTH_PYTHON names.
import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { openPdf } from "@plinth/std/pdf";
import { isSelected, median, OURS, report } from "./_harness.ts";

const RUNS = 3;
// It times itself, so that starting Python and importing do not count.
const PEER = `
import sys, time, pdfplumber
start, count = time.perf_counter(), 0
for path in sys.argv[1:]:
    with pdfplumber.open(path) as file:
        count += sum(len(page.extract_tables()) for page in file.pages)
print(1000 * (time.perf_counter() - start), count)`;

const directory = `${Deno.env.get("PLINTH_CORPUS")}/tables`;
const paths = readdirSync(directory).filter((name) => name.endsWith(".pdf"))
  .map((name) => `${directory}/${name}`);

async function timePlinth(): Promise<number> {
  const start = performance.now();
  let tableCount = 0;
  for (const path of paths) {
    const { pages } = await openPdf(readFileSync(path));
    for (const page of pages) tableCount += (await page.tables()).length;
  }
  assert.ok(tableCount >= paths.length);
  return performance.now() - start;
}

function timePeer(): number {
  const python = Deno.env.get("PLINTH_PYTHON") ?? "python3";
  const { stdout } = new Deno.Command(python, { args: ["-c", PEER, ...paths] }).outputSync();
  const [ms, tableCount] = new TextDecoder().decode(stdout).split(" ").map(Number);
  assert.ok(tableCount! >= paths.length, `${python} needs pdfplumber`);
  return ms!;
}

const name = `tables of ${paths.length} files`;
if (isSelected(name)) {
  const rounds: [number, number][] = [];
  for (let run = 0; run < RUNS; run++) rounds.push([await timePlinth(), timePeer()]);
  report(name, {
    [OURS]: median(rounds.map(([ours]) => ours)),
    pdfplumber: median(rounds.map(([, peer]) => peer)),
  });
}
