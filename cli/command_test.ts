import assert from "node:assert/strict";
import { z } from "zod";
import { createTempDirectory } from "../_testing/files.ts";
import { assertTypeChecks } from "../_testing/process.ts";
import { testWith, unix } from "../_testing/requirements.ts";
import { command, UsageError } from "./mod.ts";

const string = { type: "string" };

function sample(rootOptions = {}, run = ({ options, print }) => print(JSON.stringify(options))) {
  const log = [];
  const hooks = (name) => ({
    before: ({ command }) => log.push(`${name} before ${command.at(-1)}`),
    after: ({ code }) => log.push(`${name} after ${code}`),
  });
  const options = { json: { type: "boolean", global: true }, local: string, ...rootOptions };
  const app = command({ name: "app", version: "1.2.3", options, ...hooks("app") });
  const db = app.command({ name: "db", ...hooks("db") });
  const tag = { type: "string", multiple: true, default: ["a"] };
  const list = db.command({ name: "list", aliases: ["ls"], options: { tag }, run });
  return { app, list, log };
}

Deno.test("a global option works in any position, and shows in help below", async () => {
  const { app, list } = sample();
  const stdout = '{"json":true,"tag":["a"]}\n';
  for (const line of ["--json db list", "db --json list", "db ls --json"]) {
    assert.deepEqual(await app.run(line.split(" ")), { code: 0, stdout, stderr: "" });
  }
  assert.equal((await list.run(["--json"])).stdout, stdout);
  assert.match((await app.run(["db", "list", "--help"])).stdout, /Global options:\n +--json/);
  assert.match((await app.run(["--local=x", "db", "list"])).stderr, /--local belongs to "app"/);
});

Deno.test("hooks nest around the handler", async () => {
  const { app, log } = sample({}, () => (log.push("run"), 3));
  assert.equal((await app.run(["db", "ls"])).code, 3);
  assert.deepEqual(log, ["app before list", "db before list", "run", "db after 3", "app after 3"]);
});

Deno.test("help, version and completions need no required option and run no hook", async () => {
  const { app, log } = sample({ token: { ...string, required: true, global: true } });
  const cases = {
    "help db": /^Usage: app db /,
    "help": /^Usage: app /,
    "help completions": /bash\|zsh\|fish/,
    "completions bash": /complete -F/,
    "db --bogus -h": /^Usage: app db /,
    "db list --version": /^1.2.3\n$/,
  };
  for (const [line, expected] of Object.entries(cases)) {
    const { code, stdout, stderr } = await app.run(line.split(" "));
    assert.deepEqual([code, stderr], [0, ""]);
    assert.match(stdout, expected);
  }
  assert.deepEqual(log, []);
});

Deno.test("a usage error is one line and exit code 2, and nothing runs", async () => {
  const { app, log } = sample();
  const cases = {
    "db": 'app db: Missing command: choose from list. See "app db --help".\n',
    "db lsit": 'app db: Unknown command "lsit". Did you mean "list"? See "app db --help".\n',
    "db list --tag --json": /--tag needs a value/,
    "help nothing": /Unknown command "nothing"\. See/,
    "completions dash": /choose from bash, zsh, fish/,
  };
  for (const [line, expected] of Object.entries(cases)) {
    const { code, stdout, stderr } = await app.run(line.split(" "));
    assert.deepEqual([code, stdout], [2, ""]);
    if (typeof expected === "string") assert.equal(stderr, expected);
    else assert.match(stderr, expected);
  }
  assert.deepEqual(log, []);
});

Deno.test("a failure is reported after the after hooks, and no hook hides it", async () => {
  const app = command({
    name: "app",
    after: ({ printError, error }) => printError(`after ${error.message}`),
  });
  const fail = (message) => () => Promise.reject(new Error(message));
  app.command({ name: "a", run: fail("boom") });
  app.command({ name: "b", run: fail("boom"), after: fail("cleanup") });
  app.command({ name: "c", before: fail("early"), run: fail("run"), after: fail("cleanup") });
  app.command({ name: "d", run: () => 256 });
  app.command({ name: "e", run: () => Promise.reject(new UsageError("No")) });
  assert.deepEqual(await app.run(["a"]), {
    code: 1,
    stdout: "",
    stderr: "after boom\napp a: boom\n",
  });
  assert.equal((await app.run(["b"])).stderr, "app b: cleanup\nafter boom\napp b: boom\n");
  assert.equal((await app.run(["c"])).stderr, "after early\napp c: early\n");
  assert.equal((await app.run(["d"])).code, 1);
  assert.equal((await app.run(["e"])).code, 2);
});

Deno.test("runs are independent, also at the same time", async () => {
  const { app } = sample({}, ({ options, print }) => print(String(options.tag.push("b"))));
  const results = await Promise.all(
    [[], ["--tag=1", "--tag=2"], []].map((a) => app.run(["db", "ls", ...a])),
  );
  assert.deepEqual(results.map(({ stdout }) => stdout), ["2\n", "3\n", "2\n"]);
});

Deno.test("--help after -- is a word like any other", async () => {
  const app = command({
    name: "run",
    arguments: { job: string },
    run: (c) => c.print(c.rest.join(" ")),
  });
  const { stdout } = await app.run("job -- grep -v -- --help 007".split(" "));
  assert.equal(stdout, "grep -v -- --help 007\n");
});

Deno.test("an action ends the run, and an author's -h wins over the built-in one", async () => {
  const app = command({
    name: "app",
    options: {
      host: { ...string, short: "h", required: true },
      explain: { type: "integer", action: ({ print }, value) => (print(`E${value + 1}`), 7) },
    },
    run: ({ options, print, help }) => print(`${options.host} ${help().split("\n")[0]}`),
  });
  assert.deepEqual(await app.run(["--explain", "4"]), { code: 7, stdout: "E5\n", stderr: "" });
  assert.equal((await app.run(["-h", "x"])).stdout, "x Usage: app [options]\n");
});

Deno.test("a command awaits its validators and schemas", async () => {
  const app = command({
    name: "app",
    options: {
      a: { schema: z.string().transform((text) => Promise.resolve(text.length)) },
      b: { ...string, validate: () => Promise.reject(new Error("taken")) },
    },
    run: ({ options }) => options.a,
  });
  assert.equal((await app.run(["--a=four"])).code, 4);
  assert.match((await app.run(["--b=x"])).stderr, /"x" for --b: taken/);
});

Deno.test("streams carry bytes in order with print, and a signal aborts", async () => {
  const app = command({
    name: "cat",
    async run({ stdin, stdout, print, progress }) {
      progress({ total: 1 }).advance();
      print("<");
      await stdin.pipeTo(stdout);
      print(">");
    },
  });
  const split = ReadableStream.from([Uint8Array.of(0xc3), Uint8Array.of(0xa9)]);
  for (const stdin of ["é", Uint8Array.of(0xc3, 0xa9), split]) {
    assert.deepEqual(await app.run([], { stdin }), { code: 0, stdout: "<\né>\n", stderr: "" });
  }
  const controller = new AbortController();
  const stuck = sample({}, () => (controller.abort(), new Promise(() => {})));
  const result = await stuck.app.run(["db", "ls"], { signal: controller.signal });
  assert.deepEqual([result.code, result.stderr, stuck.log.at(-1)], [130, "", "app after 130"]);
});

Deno.test("formatters are inherited", async () => {
  const app = command({
    name: "app",
    formatHelp: ({ command, options }) => `${command} ${options.length}`,
    formatError: ({ error }) => `E ${error.kind} ${error.subject}`,
  });
  app.command({ name: "a", run() {} });
  app.command({ name: "b", formatHelp: ({ text }) => `${text}\nMore.`, run() {} });
  assert.equal((await app.run(["a", "-h"])).stdout, "app,a 1\n");
  assert.match((await app.run(["b", "-h"])).stdout, /^Usage.*More.\n$/s);
  assert.equal((await app.run(["a", "-x"])).stderr, "E unknown-option -x\n");
});

testWith([unix], "an external subcommand gets the other words, and only by opting in", async () => {
  using dir = createTempDirectory({
    "ship-foo": '#!/bin/sh\nread -r line\nprintf "[%s]" "$line" "$@"\nexit 5\n',
  });
  Deno.chmodSync(dir.join("ship-foo"), 0o755);
  const env = { PATH: dir.path };
  const app = command({ name: "ship", external: true, options: { json: { type: "boolean" } } });
  assert.deepEqual(await app.run(["--json", "foo", "a b", "--help"], { env, stdin: "in\n" }), {
    code: 5,
    stdout: "[in][--json][a b][--help]",
    stderr: "",
  });
  for (const word of ["bar", "x/../ship-foo"]) {
    assert.match((await app.run([word], { env })).stderr, /Unknown command/);
  }
  assert.equal((await command({ name: "ship" }).run(["foo"], { env })).code, 2);
});

Deno.test("an author's mistake throws at definition", () => {
  const short = { ...string, short: "a" };
  const cases = [
    [{ options: { a: short, b: short } }, /--a already answers to -a/],
    [{ options: { json: string } }, /global option --json/],
    [{ options: { noJson: string } }, /answers to --no-json/],
    [{ options: { a: { ...string, short: "ab" } } }, /one letter/],
    [{ options: { a: {} } }, /schema, or the type/],
    [{ options: { "--a": string } }, /key must be a word/],
    [{ options: { a: { ...string, default: 1 } } }, /type string/],
    [{ options: { a: { ...string, choices: [1] } } }, /type string/],
    [{ options: { a: { ...string, choices: ["x"], default: "y" } } }, /no choice/],
    [{ options: { a: { ...string, multiple: true, default: "y" } } }, /array/],
    [{ options: { a: { ...string, required: true, default: "y" } } }, /drop one/],
    [{ options: { a: { ...string, conflicts: ["z"] } } }, /"z"/],
    [{ arguments: { a: string, b: { ...string, required: true } } }, /<a> before it is not/],
    [{ arguments: { a: { ...string, multiple: true }, b: string } }, /last/],
    [{ aliases: ["db"] }, /already has/],
    [{ name: "a; b" }, /letters/],
  ];
  for (const [definition, message] of cases) {
    assert.throws(() => sample().app.command({ name: "x", ...definition }), {
      name: "TypeError",
      message,
    });
  }
});

Deno.test("options and arguments are inferred", () =>
  assertTypeChecks(`
    import { type Command, command, parseArguments } from "@plinth/std/cli";
    import { z } from "zod";
    const app = command({
      name: "ship",
      options: {
        region: { type: "string", choices: ["eu", "us"], default: "eu", global: true },
        local: { type: "integer", required: true },
      },
      before({ options }) {
        same<typeof options.region, "eu" | "us">(true);
        same<typeof options.local, number | undefined>(true);
      },
    });
    app.command({ name: "db" }).command({
      name: "send",
      options: {
        tag: { type: "string", multiple: true },
        dryRun: { type: "boolean" },
        port: { type: "integer", validate: (port) => port > 0 || "too low" },
        at: { schema: z.coerce.date(), required: true },
      },
      arguments: { target: { type: "string", required: true }, sizes: { type: "number", multiple: true } },
      run({ options, args }) {
        same<typeof options, {
          region: "eu" | "us"; tag: string[]; dryRun: boolean; port: number | undefined; at: Date;
        }>(true);
        same<typeof args, { target: string; sizes: number[] }>(true);
      },
    });
    const plain: Command = command({ name: "a", run: ({ print }) => print() });
    const { options } = parseArguments([], { options: { n: { type: "number", default: 1 } } });
    same<typeof options, { n: number }>(true);
    // @ts-expect-error: the default has the wrong type
    command({ name: "a", options: { n: { type: "integer", default: "1" } } });
  `));

Deno.test("a value that starts with a dash never runs an action", async () => {
  const app = command({
    name: "app",
    version: "1",
    options: { token: { type: "string", secret: true }, out: { type: "string", short: "o" } },
    arguments: { word: { type: "string" } },
    run() {},
  });
  const lines = ["--token -hunter2", "--token -V", "--token --help", "-hunter2", "-out=a"];
  for (const line of lines) {
    const { code, stdout, stderr } = await app.run(line.split(" "));
    assert.deepEqual([code, stdout, stderr.includes("hunter")], [2, "", false], line);
  }
  assert.equal((await app.run(["--unknown", "--help"])).code, 0);
});

Deno.test("no error shows a secret, in any form, or a control character", async () => {
  const secret = " Hunter2-é ";
  const run = (validate, handler = () => {}, ...words) =>
    command({
      name: "app",
      options: { token: { type: "string", secret: true, validate } },
      run: handler,
    }).run([`--token=${secret}`, ...words]);
  const getReason = async (validate) => /--token: (.*)\. See/.exec((await run(validate)).stderr)[1];
  assert.equal(await getReason((value) => `${value.trim()} is bad`), "… is bad");
  assert.equal(await getReason(() => "use 20 characters"), "use 20 characters");
  const transforms = [
    (value) => value.toUpperCase(),
    (value) => value.slice(0, 4),
    (value) => btoa(value.trim()),
    encodeURIComponent,
  ];
  for (const transform of transforms) {
    assert.equal(await getReason((value) => `${transform(value)} is bad`), "it is not allowed");
  }
  const fail = ({ options }) => {
    throw new Error(`${options.token.trim()} failed in \x1b[2Jfile`);
  };
  assert.equal((await run(undefined, fail)).stderr, "app: … failed in \uFFFD[2Jfile\n");
  assert.doesNotMatch((await run(undefined, fail, "rest")).stderr, /rest/);
});

Deno.test("an unknown option is rejected by every function", async () => {
  const expected = { code: "ERR_UNKNOWN_OPTION" };
  const define = (definition) => command({ name: "app", ...definition });
  assert.throws(() => define({ argumentsFirst: true }), expected);
  assert.throws(() => define({ options: { a: { type: "string", secrett: true } } }), /"secret"/);
  assert.throws(() => define({ arguments: { a: { type: "string", env: "A" } } }), expected);
  assert.throws(() => define({}).command({ name: "sub", version: "1" }), expected);
  await assert.rejects(define({}).run([], { input: "" }), expected);
  const handlers = [
    ({ table }) => table([], { footer: [] }),
    ({ progress }) => progress({ max: 1 }),
    ({ ask }) => ask.confirm("Go?", { initial: false }),
  ];
  for (const run of handlers) {
    assert.match((await define({ run }).run([])).stderr, /unknown option/);
  }
});
