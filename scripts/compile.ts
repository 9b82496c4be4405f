// Builds the `plinth` binary in `out/`. Its arguments go to `deno compile`, as `--target` does.
//
// `deno compile` packs whole npm packages, with their sources, maps and other builds. So it gets the
// built package, bundled again to inline the database driver and leave out the source maps.
import { readdirSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "./repository.ts";

const MAX_BYTES = 15e6;
const BUNDLE = join(ROOT, "out/bundle");

async function runCommand(program: string, ...args: string[]): Promise<void> {
  const { code } = await new Deno.Command(program, { args, cwd: ROOT }).spawn().status;
  if (code !== 0) Deno.exit(code);
}

await runCommand("node", "scripts/build.ts");
rmSync(BUNDLE, { recursive: true, force: true });
const bundleFlags = ["--quiet", "--code-splitting", "--outdir", BUNDLE];
await runCommand(Deno.execPath(), "bundle", ...bundleFlags, "dist/tool/mod.js");
const bytes = readdirSync(BUNDLE).reduce((sum, name) => sum + statSync(join(BUNDLE, name)).size, 0);
console.log(`The binary packs ${(bytes / 1e6).toFixed(1)} MB beside Deno's runtime`);
if (bytes > MAX_BYTES) {
  console.error(`That is more than ${MAX_BYTES / 1e6} MB; see the largest files in ${BUNDLE}`);
  Deno.exit(1);
}
const flags = ["--quiet", "-A", "--no-config", "--no-npm", "--no-check", "--output", "out/plinth"];
await runCommand(Deno.execPath(), "compile", ...flags, ...Deno.args, join(BUNDLE, "mod.js"));
