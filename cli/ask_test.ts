import assert from "node:assert/strict";
import { z } from "zod";
import { assertTypeChecks } from "../_testing/process.ts";
import { assertProperty, fc } from "../_testing/property.ts";
import { measureWidth } from "./terminal/_width.ts";
import { command } from "./mod.ts";
import { KeyDecoder, LineEditor } from "./prompts/_line_editor.ts";
import { ListField } from "./prompts/_fields.ts";
import { createQuestion } from "./prompts/_question.ts";

/** What `work` gives, or the exit code and the message. */
async function outcome(definition, work, argv = [], options = {}) {
  let result;
  const run = async (context) => void (result = await work(context));
  const { code, stdout, stderr } = await command({ name: "app", ...definition, run }).run(
    argv,
    options,
  );
  assert.equal(stdout, "");
  return code === 0 ? result : `${code} ${stderr}`;
}
const asking = (work, answers) => outcome({}, ({ ask }) => work(ask), [], { answers });

Deno.test("answers go to the questions in order, and then defaults do", async () => {
  const eu = { id: 1 };
  const us = { id: 2 };
  const regions = [{ value: eu, label: "Europe" }, { value: us, label: "America" }];
  const answers = Object.freeze(["Ada", true, "", "America", ["c", "a"], "", undefined]);
  const got = await asking(async (ask) => [
    ask.available,
    ...await Promise.all([
      ask.text("Name?"),
      ask.confirm("Go?", { default: false }),
      ask.password("Key?"),
    ]),
    await ask.select("Region?", regions),
    await ask.multiselect("Parts?", new Set(["a", "b", "c"])),
    await ask.text("Port?", { default: "80" }),
    await ask.select("Size?", [0, 1], { default: 0 }),
    ask.available,
    await ask.confirm("Again?", { default: false }),
    await ask.multiselect("Nothing?", []),
  ], answers);
  assert.deepEqual(got, [true, "Ada", true, "", us, ["a", "c"], "80", 0, false, false, []]);
});

Deno.test("a question that cannot be answered is an error that names it", async () => {
  const weak = { validate: (key) => `${key} is weak` };
  const cases = [
    [(ask) => ask.confirm("Delete?"), [], /^2 app: Cannot ask "Delete\?": there is no terminal/],
    [(ask) => ask.password("Key?"), [], /^2 .*"Key\?"/],
    [(ask) => ask.multiselect("A\x1b[2J\nB?", [1]), [], /^2 .*"A�\[2J B\?"/],
    [(ask) => ask.confirm("Go?"), ["no"], /^2 .*"Go\?": expected true or false/],
    [(ask) => ask.text("Name?"), [true], /^2 .*expected text/],
    [(ask) => ask.select("Region?", ["eu", "us"]), ["uk"], /^2 .*choose from eu, us/],
    [(ask) => ask.multiselect("Parts?", [1], { required: true }), [[]], /^2 .*at least one/],
    [(ask) => ask.password("Key?", weak), ["hunter2"], /^2 .*"Key\?": … is weak/],
    [(ask) => ask.text("Name?", { default: "x", validate: () => false }), [], /^2 .*not allowed/],
    [(ask) => ask.select("Region?", []), [], /^1 .*it has no choices/],
    [(ask) => ask.select("Region?", ["eu"], { default: "uk" }), [], /^1 .*"uk" is no choice/],
  ];
  for (const [work, answers, expected] of cases) {
    assert.match(await asking(work, answers), expected);
  }
});

Deno.test("absent options and arguments are asked for, each by its type", async () => {
  const definition = {
    options: {
      name: { type: "string", required: true, prompt: "Name?", env: "NAME" },
      port: { type: "integer", default: 80, prompt: "Port?" },
      color: { type: "boolean", default: true, prompt: "Colour?" },
      region: { type: "string", choices: ["eu", "us"], prompt: "Region?" },
      parts: { type: "integer", choices: [1, 2], multiple: true, prompt: "Parts?" },
      tags: { schema: z.string().toUpperCase(), multiple: true, prompt: "Tags?" },
    },
    arguments: { file: { type: "string", prompt: "File?" } },
  };
  const run = (argv, options) =>
    outcome(
      definition,
      ({ options, args, source }) =>
        Object.entries({ ...options, ...args }).map(([key, value]) => `${value} ${source(key)}`),
      argv,
      options,
    );
  assert.deepEqual(
    await run([], { answers: ["Ada", " 81", false, "None", [2], "a, b", "f"] }),
    ["Ada", 81, false, undefined, 2, "A,B", "f"].map((value) => `${value} prompt`),
  );
  assert.deepEqual(await run(["--no-color", "f"], { env: { NAME: "Bo" }, answers: [""] }), [
    "Bo env",
    "80 prompt",
    "false flag",
    "undefined default",
    " default",
    " default",
    "f flag",
  ]);
  assert.match(await outcome({}, ({ source }) => source("nome")), /^1 .*source of "nome"/);
  assert.match(await run([]), /^2 app: Missing option --name/);
  assert.match(await run([], { answers: [""] }), /^2 .*"Name\?": An answer is needed/);
  assert.match(await run([], { answers: ["Ada", "x"] }), /^2 .*"Port\?": expected an integer/);
  assert.match(await run(["--region=uk"], { answers: [""] }), /^2 app: Invalid value "uk"/);
});

Deno.test("an option is not asked for against one that it conflicts with", async () => {
  const options = {
    all: { type: "boolean", prompt: "All?" },
    only: { type: "string", conflicts: "all", prompt: "Which?" },
  };
  const run = (argv, answers) =>
    outcome({ options }, (context) => context.options, argv, { answers });
  assert.deepEqual(await run([], [true, "x"]), { all: true, only: undefined });
  assert.deepEqual(await run([], [false, "x"]), { all: false, only: "x" });
  assert.deepEqual(await run(["--only=y"], [true]), { all: false, only: "y" });
});

Deno.test("a secret is in no message and no help", async () => {
  const validate = (key) => `${key} is weak`;
  const options = {
    key: { type: "string", secret: true, prompt: "Key?", default: "hunter2", validate },
  };
  const app = command({ name: "app", options, run() {} });
  for (const [argv, answers] of [[["--key=hunter2"]], [[], ["hunter2"]], [["--help"]]]) {
    const { stdout, stderr } = await app.run(argv, { answers });
    assert.match(stdout + stderr, /… is weak|--key <value>/);
    assert.doesNotMatch(stdout + stderr, /hunter2/);
  }
});

Deno.test("answers and sources have their types", () =>
  assertTypeChecks(`
    import { command, type CommandContext, type ValueSource } from "@plinth/std/cli";
    command({
      name: "app",
      options: { name: { type: "string", required: true, prompt: "Name?" } },
      async run(context) {
        const { ask, source, options } = context;
        same<typeof options.name, string>(true);
        const region = await ask.select("?", ["eu", "us"], { default: "us" });
        same<typeof region, "eu" | "us">(true);
        const parts = await ask.multiselect("?", ["a", { value: "b", label: "B" }]);
        same<typeof parts, ("a" | "b")[]>(true);
        const day = await ask.select("?", [new Date()].map((value) => ({ value, label: "Now" })));
        same<typeof day, Date>(true);
        const word = await ask.select("?", "a b".split(" "));
        same<typeof word, string>(true);
        const from: ValueSource = source("name");
        const wider: CommandContext<{ other?: number; name: string }, object> = context;
        // @ts-expect-error
        await ask.select("?", ["eu"], { default: "uk" });
      },
    });`));

Deno.test("keys are the same wherever their bytes are cut", async () => {
  const samples = [
    ["é", { name: "text", text: "é" }],
    ["😀", { name: "text", text: "😀" }],
    ["\r", { name: "enter" }],
    ["\x1b[A", { name: "up" }],
    ["\x1bOB", { name: "down" }],
    ["\x1b[1;5D", { name: "word-left" }],
    ["\x1b[200~a\r\x1b[Ab\r\x1b[201~", { name: "paste", text: "a\n\x1b[Ab" }],
    ...["\x1b[15~", "\x1b[[A", "\x1bOP", "\x1bx", "\0", "\x9b"].map((unknown) => [unknown]),
  ];
  await assertProperty(
    fc.array(fc.constantFrom(...samples)),
    fc.integer({ min: 1, max: 9 }),
    (typed, size) => {
      const bytes = new TextEncoder().encode(typed.map(([text]) => text).join(""));
      const decoder = new KeyDecoder();
      const keys = [];
      for (let start = 0; start < bytes.length; start += size) {
        decoder.push(bytes.subarray(start, start + size));
        for (let key; (key = decoder.next());) keys.push(key);
      }
      assert.deepEqual(keys, typed.flatMap(([, key]) => key ?? []));
    },
  );
});

Deno.test("a line is edited by whole characters, and always fits", async () => {
  const chars = ["a", "語", "👩‍👩‍👧", "e\u0301"];
  const moves = ["left", "right", "backspace", "delete", "home", "end", "erase-start", "erase-end"];
  await assertProperty(
    fc.array(fc.constantFrom(...chars, ...chars, ...moves), { size: "medium" }),
    (steps) => {
      const editor = new LineEditor();
      let before = [];
      let after = [];
      for (const step of steps) {
        editor.press(chars.includes(step) ? { name: "text", text: step } : { name: step });
        if (chars.includes(step)) before.push(step);
        if (step === "left") after.unshift(...before.splice(-1));
        if (step === "right") before.push(...after.splice(0, 1));
        if (step === "backspace") before.pop();
        if (step === "delete") after.shift();
        if (step === "home") after.unshift(...before.splice(0));
        if (step === "end") before.push(...after.splice(0));
        if (step === "erase-start") before = [];
        if (step === "erase-end") after = [];
      }
      assert.equal(editor.text, [...before, ...after].join(""));
      assert.equal(editor.layOut(1000, 1).caret.column, measureWidth(before.join("")));
      const { lines, caret } = editor.layOut(5, 2);
      assert.ok(
        lines.length <= 2 && lines.every((line) => measureWidth(line) <= 5) && caret.row in lines,
      );
    },
  );
});

Deno.test("a filter ignores case and accents, and puts the nearest first", () => {
  const choices = ["New Zurich", "Zürichsee", "Zürich", {
    value: "Bern",
    description: "not Zurich",
  }, "Basel"];
  const field = new ListField(createQuestion({ kind: "select", message: "", choices }));
  field.press({ name: "paste", text: "ZURICH" });
  assert.deepEqual(field.view(80, 20, (_style, text) => text).lines.slice(1), [
    "● Zürich",
    "○ Zürichsee",
    "○ New Zurich",
    "○ Bern        not Zurich",
  ]);
  field.press({ name: "escape" });
  assert.equal(field.answer.value, "Zürich");
  field.press({ name: "text", text: "?" });
  assert.equal(field.answer, undefined);
});
