// Runs the files of `portable/` on Deno and on Node, against the built package.
import { cpSync, readdirSync } from "node:fs";
import { installPackages, installTarball } from "../_testing/runtimes/installed.ts";
import config from "./deno.json" with { type: "json" };

const RUNTIMES = {
  Deno: [Deno.execPath(), "run", "-A", "--v8-flags=--expose-gc"],
  Node: ["node", "--expose-gc"],
};

const app = await installTarball();
cpSync(`${import.meta.dirname}/portable`, app.join("portable"), { recursive: true });
cpSync(`${import.meta.dirname}/_harness.ts`, app.join("_harness.ts"));
const files = readdirSync(app.join("portable")).filter((name) => !name.startsWith("_")).sort();
const source = readdirSync(app.join("portable"))
  .map((name) => Deno.readTextFileSync(app.join("portable", name))).join("");
const peers = Object.entries(config.imports)
  .filter(([name]) => source.includes(`from "${name}`))
  .map(([, specifier]) => specifier.slice("npm:".length));
await installPackages(app.path, "--legacy-peer-deps", ...peers);

for (const [runtime, [program, ...flags]] of Object.entries(RUNTIMES)) {
  console.log(`\n### ${runtime}`);
  for (const file of files) {
    const args = [...flags, `portable/${file}`, ...Deno.args];
    const { success } = await new Deno.Command(program!, { args, cwd: app.path }).spawn().status;
    if (!success) Deno.exitCode = 1;
  }
}
