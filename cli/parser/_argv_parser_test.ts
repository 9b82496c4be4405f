import assert from "node:assert/strict";
import { command } from "../mod.ts";

const echo = ({ command, options, args, rest, print }) =>
  print(JSON.stringify([command.at(-1), ...Object.values({ ...options, ...args }), rest]));

async function received(app, line) {
  const { stdout, stderr } = await app.run(line.split(" ").filter(Boolean));
  return stdout.startsWith("[") ? JSON.parse(stdout) : stdout + stderr;
}

Deno.test("passThrough leaves every word after the first argument as it is", async () => {
  const options = { quiet: { type: "boolean", short: "q" } };
  const make = (args) =>
    command({ name: "x", passThrough: true, options, arguments: args, run: echo });
  const program = { type: "string", required: true };
  const app = make({ program });
  assert.deepEqual(await received(app, "-q git --help -q -- f"), ["x", true, "git", [
    "--help",
    "-q",
    "--",
    "f",
  ]]);
  assert.deepEqual(await received(app, "-- -a -q"), ["x", false, "-a", ["-q"]]);
  assert.match(await received(app, "--help git"), /Usage: x \[options\] <program> \[words\.\.\.\]/);
  assert.match(await received(app, "--loud git"), /Unknown option "--loud"/);
  assert.deepEqual(await received(make({}), "ls -q"), ["x", false, ["ls", "-q"]]);
  const gathering = make({ program, words: { type: "string", multiple: true } });
  assert.deepEqual(await received(gathering, "ls -l --"), ["x", false, "ls", ["-l", "--"], []]);
});

Deno.test("the default command gets the words that name no other", async () => {
  function make(args) {
    const verbose = { type: "boolean", short: "v", global: true };
    const app = command({
      name: "x",
      version: "1.0",
      defaultCommand: "serve",
      options: { verbose },
    });
    const options = {
      port: { type: "integer", short: "p" },
      cache: { type: "boolean", default: true },
    };
    app.command({ name: "serve", description: "Serve", options, arguments: args, run: echo });
    app.command({ name: "build", run: echo });
    return app;
  }
  const app = make({ folder: { type: "string" } });
  const cases = {
    "": ["serve", false, null, true, null, []],
    "-vp80 --no-cache": ["serve", true, 80, false, null, []],
    "site --port 80": ["serve", false, 80, true, "site", []],
    "-p 80 build": ["serve", false, 80, true, "build", []],
    "-- build": ["serve", false, null, true, "build", []],
    "-v build": ["build", true, []],
    "--version": "1.0\n",
  };
  for (const [line, expected] of Object.entries(cases)) {
    assert.deepEqual(await received(app, line), expected);
  }
  assert.match(
    await received(app, "--help"),
    /Usage: x \[options\] \[command\][^]*Serve \(default\)/,
  );
  assert.match(await received(app, "--prot"), /Did you mean "--port"/);
  assert.match(await received(app, "completions --for fish --p"), /^--port$/m);
  assert.match(await received(app, "completions --for fish b"), /^files\nbuild$/m);
  assert.match(await received(make({}), "biuld"), /Unknown command "biuld". Did you mean "build"/);
  assert.throws(() => command({ name: "x", defaultCommand: "a", run() {} }), /no `run`/);
  await assert.rejects(
    command({ name: "x", defaultCommand: "a" }).run([]),
    /none of its subcommands/,
  );
});
