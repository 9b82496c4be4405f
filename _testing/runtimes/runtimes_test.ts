// Runs each file of `cases/` on every runtime, from the packed tarball.
import assert from "node:assert/strict";
import { existsSync, readdirSync } from "node:fs";
import { ROOT } from "../files.ts";
import { runForOutput } from "../process.ts";
import {
  type MissingRequirement,
  requireProgram,
  requireSystemFile,
  testWith,
} from "../requirements.ts";
import { BUN, NODE } from "./hosts.ts";
import { CHROMIUM, runInBrowser } from "./in_browser.ts";
import { installTarball } from "./installed.ts";
import { EVERYWHERE } from "./kit.ts";

const HOSTS: Record<string, { missing: MissingRequirement; path?: string; flags?: string[] }> = {
  Deno: { missing: undefined, path: Deno.execPath(), flags: ["run", "-A"] },
  Node: NODE,
  Bun: BUN,
  browser: { missing: requireSystemFile(CHROMIUM, "chromium") },
};

let installed: ReturnType<typeof installTarball> | undefined;

async function runModuleCases(module: string, runtime: string, input: object) {
  const app = await (installed ??= installTarball());
  const { path, flags = [] } = HOSTS[runtime];
  if (!path) return await runInBrowser(app, module, input);
  const report = app.join("report.json");
  const job = JSON.stringify({ module, runtime, root: ROOT, input, flags, report });
  // The process has to end by itself: one that something holds open fails here.
  await runForOutput("timeout", ["100", path, ...flags, "in_process.ts", job], { cwd: app.path });
  return JSON.parse(Deno.readTextFileSync(report));
}

for (const file of readdirSync(`${import.meta.dirname}/cases`).sort()) {
  const module = file.replace(/\.ts$/, "");
  const { runtimes = EVERYWHERE } = await import(`./cases/${file}`);
  const { needs = [], setUp = undefined } = existsSync(`${import.meta.dirname}/setups/${file}`)
    ? await import(`./setups/${file}`)
    : {};
  for (const runtime of runtimes) {
    const requirements = [requireProgram("npm"), HOSTS[runtime].missing, ...needs];
    testWith(requirements, `${module} on ${runtime}`, async (test) => {
      await using stack = new AsyncDisposableStack();
      const results = await runModuleCases(module, runtime, await setUp?.(stack) ?? {});
      assert.notEqual(results.length, 0, "No case ran");
      for (const [name, failure] of results) {
        await test.step(name, () => assert.ok(failure === null, failure));
      }
    });
  }
}
