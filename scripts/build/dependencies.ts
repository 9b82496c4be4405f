// The dependencies are declared once, in `deno.json`. The build needs them in a `node_modules`.
import { execSync } from "node:child_process";
import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import config from "../../deno.json" with { type: "json" };
import { ROOT } from "../repository.ts";

const BUILD_TOOLS = { rolldown: "1.6.0", "rolldown-plugin-dts": "0.31.3", typescript: "7.1.2" };

/** Returns the version of each dependency that `deno.lock` records, by package name. */
function getLockedVersions(): Record<string, string> {
  const { specifiers } = JSON.parse(readFileSync(join(ROOT, "deno.lock"), "utf8"));
  const keys = Object.keys(specifiers);
  return Object.fromEntries(
    Object.keys(config.imports).map((name) => {
      const key = keys.find((key) => key.startsWith(`npm:${name}@`));
      if (!key) throw new Error(`Cannot build: deno.lock lacks ${name}; run deno install`);
      // A suffix names peer dependencies.
      return [name, specifiers[key].split("_")[0]];
    }),
  );
}

/** Installs the locked dependencies and the build tools, and returns their `node_modules`. */
export function installBuildDependencies(): string {
  const directory = join(ROOT, "out/build");
  const manifest = JSON.stringify({ dependencies: { ...getLockedVersions(), ...BUILD_TOOLS } });
  const stampPath = join(directory, "installed.json");
  if (!existsSync(stampPath) || readFileSync(stampPath, "utf8") !== manifest) {
    rmSync(directory, { recursive: true, force: true });
    mkdirSync(directory, { recursive: true });
    writeFileSync(join(directory, "package.json"), manifest);
    // The flags override those that an outer `npm install -g` or `npm pack --dry-run` passes on.
    const flags =
      "--prefix . --no-global --no-dry-run --legacy-peer-deps --ignore-scripts --no-audit --no-fund";
    execSync(`npm install ${flags} --prefer-offline`, { cwd: directory, stdio: ["ignore", 2, 2] });
    writeFileSync(stampPath, manifest);
  }
  return join(directory, "node_modules");
}
