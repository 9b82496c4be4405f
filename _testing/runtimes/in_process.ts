// Runs one module's cases on Deno, Node or Bun, in the folder where the tarball is installed.
import { spawn } from "node:child_process";
import * as fs from "node:fs";
import { join, resolve } from "node:path";
import process from "node:process";
import { type ExitResult, type ProgramOptions, runCases } from "./kit.ts";

const { module, runtime, root, input, flags, report } = JSON.parse(process.argv[2]);
const app = import.meta.dirname!;

function startProcess(
  cwd: string,
  [program, ...args]: string[],
  options: ProgramOptions = {},
): Promise<ExitResult> {
  const env = { ...process.env, ...options.env };
  const child = spawn(program, args, { cwd, env, timeout: 60_000 });
  const text = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"]) {
    child[name].setEncoding("utf8").on("data", (part) => text[name] += part);
  }
  if (options.signal) child.stdout.once("data", () => process.kill(child.pid!, options.signal));
  // A program may end without reading all of its input.
  child.stdin.on("error", () => {}).end(options.stdin);
  return new Promise((resolve, reject) => {
    child.on("error", reject).on("close", (code, signal) => resolve({ code, signal, ...text }));
  });
}

/** The command that runs `source` on this runtime. */
function createCommand(source: string): string[] {
  const file = join(app, `${crypto.randomUUID()}.js`);
  fs.writeFileSync(file, source);
  return [process.execPath, ...flags, file];
}

const { default: cases } = await import(`./cases/${module}.ts`);
const results = await runCases(cases, runtime, () => {
  const directory = fs.mkdtempSync(join(app, "case-"));
  return {
    input,
    directory,
    fs,
    fixture: async (path) => new Uint8Array(await fs.promises.readFile(resolve(root, path))),
    program: (source, args = [], options) =>
      startProcess(directory, [...createCommand(source), ...args], options),
    shell: (source, line) =>
      startProcess(directory, ["bash", "-c", line, "bash", ...createCommand(source)]),
    plinth(args, options) {
      const entry = join(app, "node_modules/@plinth/std/dist/tool/mod.js");
      return startProcess(directory, [process.execPath, ...flags, entry, ...args], options);
    },
  };
});
fs.writeFileSync(report, JSON.stringify(results));
