// Real Markdown to PDF, as whole processes: the `plinth` command against Chromium's print.
import assert from "node:assert/strict";
import { createTempDirectory, ROOT } from "../../_testing/files.ts";
import { compare, formatMs, isSelected } from "../_harness.ts";
import { extractWords } from "./comparison.ts";

/** The policy keeps Chromium from fetching images, which we do not fetch either. */
const HEAD = `<!doctype html><meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<style>body { font: 10.5pt/1.46 sans-serif } pre { background: #f4f6f8; white-space: pre-wrap }
table { border-collapse: collapse } td, th { border: 1px solid #d0d7de }</style>`;

function run(program: string, ...args: string[]): string {
  const { success, stdout, stderr } = new Deno.Command(program, { args, cwd: ROOT }).outputSync();
  assert.ok(success, new TextDecoder().decode(stderr));
  return new TextDecoder().decode(stdout);
}

export async function benchmarkMarkdown(): Promise<void> {
  const directory = `${Deno.env.get("PLINTH_CORPUS")}/markdown`;
  if (!isSelected("Markdown samples")) return;
  if (!Deno.env.has("PLINTH_CORPUS")) return console.log("\nMarkdown samples: set PLINTH_CORPUS");
  using dir = createTempDirectory();
  const html = dir.join("in.html");
  const out = dir.join("out.pdf");
  const deno = Deno.execPath();
  run("node", "scripts/build.ts");
  const createContender = (program: string, ...args: string[]) => () => {
    run(program, ...args);
    return Deno.readFileSync(out);
  };
  const totals: Record<string, number> = {};
  for (const name of [...Deno.readDirSync(directory)].map(({ name }) => name).sort()) {
    const file = `${directory}/${name}`;
    // Chromium gets its HTML ready made, and without colors in the code.
    Deno.writeTextFileSync(html, HEAD + run("cmark-gfm", "--unsafe", "-e", "table", file));
    const medians = await compare({
      name: `Markdown samples: ${name}`,
      runs: 3,
      contenders: {
        "plinth": createContender(
          deno,
          "run",
          "-A",
          "--no-config",
          "dist/tool/mod.js",
          "pdf",
          file,
          "-o",
          out,
        ),
        "plinth, from its source": createContender(
          deno,
          "run",
          "-A",
          "tool/mod.ts",
          "pdf",
          file,
          "-o",
          out,
        ),
        "Chromium": createContender(
          "chromium",
          "--headless",
          "--no-sandbox",
          "--disable-gpu",
          "--disable-background-networking",
          "--host-resolver-rules=MAP * ~NOTFOUND",
          "--no-pdf-header-footer",
          `--user-data-dir=${dir.join("profile")}`,
          `--print-to-pdf=${out}`,
          html,
        ),
      },
      agree(theirs, ours, peer) {
        const [a, b] = [theirs, ours].map((pdf) => extractWords(pdf).join("").length);
        assert.ok(Math.abs(a - b) < b / 8, `${peer} has ${a} characters, and we have ${b}`);
      },
    });
    for (const [peer, ms] of Object.entries(medians!)) totals[peer] = (totals[peer] ?? 0) + ms;
  }
  console.log("\nMarkdown samples: all, and how many times faster than Chromium");
  for (const [peer, ms] of Object.entries(totals)) {
    console.log(
      `  ${peer.padEnd(28)}${formatMs(ms).padStart(10)}  ${(totals.Chromium / ms).toFixed(2)}×`,
    );
  }
}
