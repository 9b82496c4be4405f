// Times whole processes, since a runtime resolves and loads static imports before any code runs.
import { ROOT } from "../_testing/files.ts";
import { installPackages, installTarball } from "../_testing/runtimes/installed.ts";
import { formatMs, isSelected, median } from "./_harness.ts";
import config from "./deno.json" with { type: "json" };

const RUNS = 21;
const WARMUP_RUNS = 2;

/** Each subpath, and the peer that does its job. */
const ROWS: [subpath: string, peer?: string][] = [
  ["", "pdfkit"],
  ["/android"],
  ["/cli", "commander"],
  ["/context"],
  ["/crypto", "@noble/curves/nist.js"],
  ["/datatypes", "js-sdsl"],
  ["/db", "kysely"],
  ["/documents"],
  ["/gpu"],
  ["/json"],
  ["/nlp", "minisearch"],
  ["/pdf", "pdfkit"],
  ["/sessions", "hono-sessions"],
  ["/time"],
  ["/web", "hono"],
  ["/yaml", "yaml"],
];
const DENO = [Deno.execPath(), "run", "-A"];
const RUNTIMES = { Deno: DENO, Node: ["node"] };

const app = await installTarball();
const peerSpecifiers = Object.entries(config.imports)
  .filter(([name]) => ROWS.some(([, peer]) => peer === name || peer?.startsWith(`${name}/`)))
  .map(([, specifier]) => specifier.slice("npm:".length));
await installPackages(app.path, "--legacy-peer-deps", ...peerSpecifiers);

function writeProgram(specifier?: string): string {
  const path = app.join(`${crypto.randomUUID()}.js`);
  Deno.writeTextFileSync(path, specifier ? `import "${specifier}";` : "");
  return path;
}

function timeCommand([program, ...args]: string[]): number {
  const start = performance.now();
  const { success, stderr } = new Deno.Command(program!, { args, cwd: app.path }).outputSync();
  if (!success) throw new Error(`${args.join(" ")} failed: ${new TextDecoder().decode(stderr)}`);
  return performance.now() - start;
}

/** Returns the median time of each command. They alternate, so that drift affects all alike. */
function timeCommands(commands: string[][]): number[] {
  const rounds = Array.from({ length: WARMUP_RUNS + RUNS }, () => commands.map(timeCommand));
  return commands.map((_, i) => median(rounds.slice(WARMUP_RUNS).map((times) => times[i]!)));
}

for (const [runtime, command] of Object.entries(RUNTIMES)) {
  for (const [subpath, peer] of ROWS) {
    const name = `${runtime} @plinth/std${subpath}`;
    if (!isSelected(`${name}.`)) continue;
    const specifiers = [undefined, `@plinth/std${subpath}`, ...peer ? [peer] : []];
    const [empty, ours, theirs] = timeCommands(
      specifiers.map((id) => [...command, writeProgram(id)]),
    );
    const ratio = peer ? `  ${peer} ${formatMs(theirs!)}  ${(theirs! / ours!).toFixed(2)}×` : "";
    console.log(
      `  ${name.padEnd(28)}${formatMs(ours!).padStart(10)} (empty ${formatMs(empty!)})${ratio}`,
    );
  }
}

const FROM_SOURCE = [
  ...DENO,
  "--unstable-lazy-dynamic-imports",
  "--config",
  `${ROOT}/deno.json`,
  `${ROOT}/tool/mod.ts`,
];
Deno.writeTextFileSync(app.join("small.yaml"), "port: 80\n");
Deno.writeTextFileSync(app.join("small.md"), "# Tea\n\nSteep it.\n");
timeCommand([...FROM_SOURCE, "pdf", "small.md", "--out", "small.pdf"]);
for (const line of ["yaml get small.yaml port", "pdf text small.pdf"]) {
  if (!isSelected(`plinth ${line}`)) continue;
  const builtEntry = "node_modules/@plinth/std/dist/tool/mod.js";
  const [empty, source, built, emptyNode, builtOnNode] = timeCommands([
    [...DENO, writeProgram()],
    [...FROM_SOURCE, ...line.split(" ")],
    [...DENO, builtEntry, ...line.split(" ")],
    ["node", writeProgram()],
    ["node", builtEntry, ...line.split(" ")],
  ]);
  const format = (ms: number, base: number): string =>
    `${formatMs(ms)} (${(ms / base).toFixed(1)}× empty)`;
  console.log(
    `  plinth ${line}: from source ${format(source!, empty!)}, built ${format(built!, empty!)}, ` +
      `on Node ${format(builtOnNode!, emptyNode!)}`,
  );
}
