import assert from "node:assert/strict";
import { join } from "node:path";
import { compare } from "./_harness.ts";
import { NAMES } from "./cli/commands.ts";

const directory = import.meta.dirname!;

function contenders(words: string[]): Record<string, () => string> {
  return Object.fromEntries(["plinth", "commander", "yargs", "empty"].map((name) => [name, () => {
    const args = [
      "run",
      "-A",
      "--config",
      join(directory, "deno.json"),
      join(directory, `cli/${name}.ts`),
    ];
    const { stdout, success } = new Deno.Command(Deno.execPath(), { args: [...args, ...words] })
      .outputSync();
    assert.ok(success, `${name} failed`);
    return new TextDecoder().decode(stdout);
  }]));
}

await compare({
  name: "whole process: --help",
  runs: 41,
  contenders: contenders(["--help"]),
  agree: (theirs, ours, name) =>
    assert.ok(
      name === "empty" || NAMES.every((task) => theirs.includes(task) && ours.includes(task)),
    ),
});
await compare({
  name: "whole process: one command",
  runs: 41,
  contenders: contenders(["task17", "home", "-fr", "us", "--count", "3"]),
  agree: (theirs, ours, name) => name === "empty" || assert.equal(theirs, ours),
});
