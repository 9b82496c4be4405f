// A program written against a release keeps working: each release's doc examples run on today's code.
import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import config from "../deno.json" with { type: "json" };
import { createTempDirectory } from "./files.ts";
import { runForOutput, withTestPackages } from "./process.ts";

const DIRECTORY = `${import.meta.dirname}/testdata/released`;

// A user's project has Deno's default compiler options, which are less strict than Plinth's.
const imports = { ...config.imports };
for (const [subpath, file] of Object.entries(config.exports)) {
  imports[config.name + subpath.slice(1)] = import.meta.resolve(`../${file}`);
}
const PROJECT_FILES = {
  "deno.json": JSON.stringify({ imports }),
  "deno.lock": Deno.readTextFileSync(`${import.meta.dirname}/../deno.lock`),
};

for (const name of readdirSync(DIRECTORY)) {
  Deno.test(`the examples of ${name.replace(".md", "")} still compile and run`, async () => {
    const text = Deno.readTextFileSync(`${DIRECTORY}/${name}`);
    using dir = createTempDirectory({ ...PROJECT_FILES, [name]: withTestPackages(text) });
    const args = ["test", "-A", "--doc", dir.join(name)];
    const report = await runForOutput(Deno.execPath(), args, { cwd: dir.path });
    assert.match(report, new RegExp(`ok \\| ${text.match(/^```ts$/gm)!.length} passed`));
  });
}
