import assert from "node:assert/strict";
import { join } from "node:path";
import { TfidfVectorizer } from "@plinth/std/nlp";
import { createTempDirectory } from "../../_testing/files.ts";
import { runForOutput } from "../../_testing/process.ts";
import { PYTHON } from "../../_testing/requirements.ts";
import { collectGarbage, median, OURS, report } from "../_harness.ts";

/** Not `compare`: Python times itself, so that starting it does not count. */
export async function compareVectorizer(
  name: string,
  texts: string[],
  maxNgramLength: number,
  runs: number,
): Promise<void> {
  using dir = createTempDirectory({ "texts.json": JSON.stringify(texts) });
  const args = [join(import.meta.dirname!, "fit_transform.py"), dir.join("texts.json")];
  new TfidfVectorizer().fitTransform(texts.slice(0, 1400));
  const ours: number[] = [];
  const theirs: number[] = [];
  let version = "";
  for (let run = 0; run < runs; run++) {
    collectGarbage();
    const start = performance.now();
    const { columns, data } = new TfidfVectorizer({ ngramRange: [1, maxNgramLength] }).fitTransform(
      texts,
    );
    ours.push(performance.now() - start);
    const peer = JSON.parse(await runForOutput(PYTHON, [...args, String(maxNgramLength)]));
    theirs.push(peer.ms);
    version = peer.version;
    assert.deepEqual([columns, data.length], [peer.columns, peer.entries]);
    assert.ok(Math.abs(data.reduce((sum, value) => sum + value) / peer.sum - 1) < 1e-9);
  }
  report(name, { [OURS]: median(ours), [`scikit-learn ${version}`]: median(theirs) });
}
