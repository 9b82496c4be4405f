// Runs every static check, and fails at the end if any did.
import { ENTRIES, listSourceFiles, ROOT } from "./repository.ts";

// Later versions run the `jsr` 0.16 package for the dry run, which is not on npm yet.
const PUBLISH_DENO = ["npx", "-y", "deno@2.9.6"];
const DENO = [Deno.execPath()];

const checks: Record<string, string[]> = {
  "format": ["fmt", "--check", "--quiet"],
  "lint": ["lint", "--quiet"],
  "types": ["check", "--quiet", ...listSourceFiles()],
  "doc comments": ["doc", "--lint", "--quiet", ...ENTRIES.values()],
  "publishing": ["publish", "--dry-run", "--allow-dirty", "--quiet"],
  "imports": ["run", "-A", "scripts/imports.ts"],
  "interface listing": ["run", "-A", "scripts/api.ts", "--check"],
};

for (const [name, args] of Object.entries(checks)) {
  const [program, ...prefix] = name === "publishing" ? PUBLISH_DENO : DENO;
  const command = new Deno.Command(program!, { args: [...prefix, ...args], cwd: ROOT });
  const { success } = await command.spawn().status;
  console.log(`${success ? "ok    " : "FAILED"} ${name}`);
  if (!success) Deno.exitCode = 1;
}
