import assert from "node:assert/strict";
import { join } from "node:path";
import manifest from "../package.json" with { type: "json" };
import { createTempDirectory, ROOT } from "./files.ts";

export interface RunOptions {
  stdin?: string | Uint8Array;
  cwd?: string;
  env?: Record<string, string>;
}

/** Lets a script outside the repository import `@plinth/std` by name. */
export const CONFIG_FLAG = `--config=${join(ROOT, "deno.json")}`;

/** Runs a program to its end. `bytes` is standard output before decoding. */
export async function runCommand(program: string, args: string[], options: RunOptions = {}) {
  const { stdin, cwd, env } = options;
  const child = new Deno.Command(program, {
    args,
    cwd,
    env: { NO_COLOR: "1", ...env },
    stdin: stdin === undefined ? "null" : "piped",
    stdout: "piped",
    stderr: "piped",
  }).spawn();
  // A program may end without reading all of its input.
  const fed = stdin !== undefined && new Response(stdin).body!.pipeTo(child.stdin).catch(() => {});
  const [{ code, stdout, stderr }] = await Promise.all([child.output(), fed]);
  const decoder = new TextDecoder();
  return { code, stdout: decoder.decode(stdout), stderr: decoder.decode(stderr), bytes: stdout };
}

/** Standard output of a program that must succeed. */
export async function runForOutput(program: string, args: string[], options?: RunOptions) {
  const { code, stdout, stderr } = await runCommand(program, args, options);
  assert.equal(code, 0, `${program} ${args.join(" ")}\n${stdout}${stderr}`);
  return stdout;
}

/** The arguments that make Deno run a file with no permission beyond `flags`. */
export function getDenoArguments(file: string, flags: string[] = []): string[] {
  return ["run", "--quiet", "--no-prompt", CONFIG_FLAG, ...flags, file];
}

/** `package.json` serves only files inside the repository, so a script names the versions itself. */
export function withTestPackages(source: string): string {
  return source.replace(/(?<=from ")((?:@[\w-]+\/)?[\w-]+)(?=["/])/g, (name) => {
    const version = manifest.devDependencies[name];
    return version ? `npm:${name}@${version}` : name;
  });
}

/** Runs TypeScript source in a new process, with no permission beyond `flags`. */
export async function runScript(
  source: string,
  options: RunOptions & { flags?: string[]; args?: string[] } = {},
) {
  using dir = createTempDirectory({ "main.ts": withTestPackages(source) });
  const args = [...getDenoArguments(dir.join("main.ts"), options.flags), ...options.args ?? []];
  return await runCommand(Deno.execPath(), args, options);
}

/**
 * Type-checks source as a user's program, for tests of inference. It can use `@ts-expect-error`
 * and `same<A, B>(true)`, which compiles only if the two types are equal.
 */
export async function assertTypeChecks(source: string) {
  using dir = createTempDirectory({
    "main.ts": `${withTestPackages(source)}
      declare function same<A, B>(
        proof: (<T>() => T extends A ? 1 : 2) extends (<T>() => T extends B ? 1 : 2) ? true : false,
      ): void;`,
  });
  await runForOutput(Deno.execPath(), ["check", "--quiet", CONFIG_FLAG, dir.join("main.ts")]);
}
