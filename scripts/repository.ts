import { readdirSync } from "node:fs";
import { dirname, relative, sep } from "node:path";
import { fileURLToPath } from "node:url";
import config from "../deno.json" with { type: "json" };

export const ROOT: string = dirname(import.meta.dirname!);

/** The entry file of each subpath export, by module name. The root only gathers these. */
export const ENTRIES: ReadonlyMap<string, string> = new Map(
  Object.entries(config.exports).filter(([path]) => path !== ".")
    .map(([path, file]) => [path.slice(2), file]),
);

/** Converts a file URL or a path to a path relative to the root, with forward slashes. */
export function toRepositoryPath(location: string): string {
  const path = location.startsWith("file:") ? fileURLToPath(location) : location;
  return relative(ROOT, path).replaceAll(sep, "/");
}

export function getModuleName(repositoryPath: string): string {
  return repositoryPath.split("/")[0]!;
}

/** Returns true for a TypeScript file that is no test, test helper, benchmark or build output. */
export function isSourceFile(repositoryPath: string): boolean {
  const excluded =
    /_test\.ts$|^(\.\w+|bench|dist|out|coverage)\/|(^|\/)(_testing|testdata|node_modules)\//;
  return repositoryPath.endsWith(".ts") && !excluded.test(repositoryPath);
}

/** Returns every source file, relative to the root. */
export function listSourceFiles(): string[] {
  return readdirSync(ROOT, { recursive: true, encoding: "utf8" })
    .map((path) => path.replaceAll(sep, "/"))
    .filter(isSourceFile)
    .sort();
}

/** Runs a Deno subcommand that prints JSON. */
export async function runDenoJson<T>(...args: string[]): Promise<T> {
  const options = { args, cwd: ROOT, env: { NO_COLOR: "1" }, stderr: "inherit" } as const;
  const { success, stdout } = await new Deno.Command(Deno.execPath(), options).output();
  if (!success) throw new Error(`deno ${args.join(" ")} failed`);
  return JSON.parse(new TextDecoder().decode(stdout));
}
