import assert from "node:assert/strict";
import { compare, isSelected, OURS } from "../_harness.ts";

export function extractWords(pdf: Uint8Array): string[] {
  const path = Deno.makeTempFileSync();
  try {
    Deno.writeFileSync(path, pdf);
    const { stdout } = new Deno.Command("pdftotext", { args: ["-raw", path, "-"] }).outputSync();
    return new TextDecoder().decode(stdout).normalize("NFKC").trim().split(/\s+/);
  } finally {
    Deno.removeSync(path);
  }
}

/**
 * Times each renderer, checks that poppler extracts the same words, and prints the file sizes.
 * Every run has new words, so that no cache carries over.
 */
export async function comparePeers<Input>(
  name: string,
  createInput: (seed: number) => Input,
  renderers: Record<string, (input: Input) => Promise<Uint8Array>>,
  { runs = 3, ignore = [] as string[], shaped = false } = {},
): Promise<void> {
  if (!isSelected(name)) return;
  const inputs = Array.from({ length: runs + 1 }, (_, i) => createInput(i + 1));
  const sizes: Record<string, number> = {};
  const text = (pdf: Uint8Array): string =>
    extractWords(pdf).filter((w) => !ignore.includes(w)).join("");
  // A second argument names the peers to run.
  const chosen = Object.entries(renderers)
    .filter(([peer]) => peer === OURS || (Deno.args[1] ?? peer).includes(peer));
  const contenders = Object.fromEntries(chosen.map(([peer, make]) => {
    let run = 0;
    return [peer, async () => {
      const pdf = await make(inputs[run++]!);
      sizes[peer] ??= pdf.length;
      return pdf;
    }];
  }));
  await compare({
    name,
    runs,
    contenders,
    agree(theirs, ours, peer) {
      const [a, b] = [text(theirs), text(ours)].map((all) => all.replace(/\p{Cf}/gu, ""));
      // Peers give shaped text back in the order of its glyphs, and lose some of its marks.
      const same = shaped ? Math.abs(a.length - b.length) < b.length / 10 : a === b;
      assert.ok(b && same, `${peer} differs`);
    },
  });
  const list = Object.entries(sizes).map(([peer, size]) => `${peer} ${(size / 1000).toFixed(1)}`);
  console.log(`  kB: ${list.join(", ")}`);
}
