import assert from "node:assert/strict";
import * as v from "valibot";
import { z } from "zod";
import { assertProperty, fc } from "../_testing/property.ts";
import { parseArguments, UsageError } from "./mod.ts";

const string = { type: "string" };
const flag = { type: "boolean" };
const words = { type: "string", multiple: true };
const parseOptions = (argv, options, env = {}) => parseArguments(argv, { options, env }).options;
const assertRejected = (parse, kind, message) =>
  assert.throws(parse, (error) => {
    assert.ok(error instanceof UsageError, error);
    assert.equal(error.kind, kind);
    assert.match(error.message, message);
    return true;
  });

Deno.test("GNU option forms all give the same options", () => {
  const specs = {
    all: { ...flag, short: "a" },
    dryRun: { ...flag, short: "b" },
    skip: { type: "integer", short: "s" },
    color: { ...flag, default: true },
  };
  const lines = [
    "--all --dry-run --skip 3 --no-color",
    "-ab -s3 --color=false",
    "-abs 3 --color --no-color",
    "-s=3 -b=yes -a --no-color",
    "--skip=1 -bas3 --no-color",
  ];
  for (const line of lines) {
    assert.deepEqual(parseOptions(line.split(" "), specs), {
      all: true,
      dryRun: true,
      skip: 3,
      color: false,
    });
  }
  assert.deepEqual(parseOptions([], { ...specs, tag: words }), {
    all: false,
    dryRun: false,
    skip: undefined,
    color: true,
    tag: [],
  });
  assertRejected(() => parseOptions(["--no-color=1"], specs), "invalid-value", /takes no value/);
  assertRejected(() => parseOptions(["--all=maybe"], specs), "invalid-value", /true or false/);
  assertRejected(
    () => parseOptions(["--dryrun"], specs),
    "unknown-option",
    /Did you mean "--dry-run"/,
  );
  assertRejected(
    () => parseOptions(["-skip"], { all: flag, skip: flag }),
    "unknown-option",
    /"--skip"/,
  );
  assertRejected(() => parseOptions(["--help"], specs), "unknown-option", /--help/);
});

Deno.test("keys become long names", () => {
  const specs = { baseURL: string, useHTTPProxy: flag, x: flag, noCache: flag };
  assert.deepEqual(parseOptions(["--base-url=a", "--use-http-proxy", "--x", "--no-cache"], specs), {
    baseURL: "a",
    useHTTPProxy: true,
    x: true,
    noCache: true,
  });
  const odd = parseOptions(["--__proto__=a"], {
    ["__proto__"]: string,
    constructor: { ...string, env: "toString" },
  });
  assert.deepEqual(Object.entries(odd), [["__proto__", "a"], ["constructor", undefined]]);
});

Deno.test("negative numbers and a lone dash are values", () => {
  const number = { type: "number" };
  const definition = { options: { alt: number }, arguments: { lat: number, lon: number } };
  assert.deepEqual(parseArguments(["-33.9", "-.5", "--alt", "-2e3"], definition), {
    options: { alt: -2000 },
    args: { lat: -33.9, lon: -0.5 },
    rest: [],
  });
  const dash = parseArguments(["-", "--out", "-"], {
    options: { out: string },
    arguments: { file: string },
  });
  assert.deepEqual([dash.args.file, dash.options.out], ["-", "-"]);
  assert.deepEqual(parseOptions(["-1"], { oneColumn: { ...flag, short: "1" } }), {
    oneColumn: true,
  });
});

Deno.test("words after -- fill open arguments, and the others are the rest", () => {
  const definition = { arguments: { job: { ...string, required: true } } };
  const tail = ["grep", "-v", "--", "--help", "007"];
  assert.deepEqual(parseArguments(["job", "--", ...tail], definition).rest, tail);
  assert.deepEqual(parseArguments(["--", "-old"], definition).args, { job: "-old" });
  assertRejected(() => parseArguments(["a", "b"], definition), "surplus-argument", /"b"/);
  assertRejected(() => parseArguments([], definition), "required", /argument <job>/);
  const many = { arguments: { files: { ...words, required: true } } };
  assertRejected(() => parseArguments(["--"], many), "required", /<files>/);
});

Deno.test("only a declared type converts, and strictly", () => {
  const texts = ["00731", "3.10", "0x1F", "9007199254740993"];
  assert.deepEqual(parseArguments(texts, { arguments: { words } }).args.words, texts);
  const specs = { suffix: string, count: { type: "integer" }, port: { type: "number" } };
  assert.equal(parseOptions(["--suffix", ""], specs).suffix, "");
  assert.equal(parseOptions(["--suffix="], specs).suffix, "");
  assertRejected(() => parseOptions(["--count", ""], specs), "invalid-value", /"" for --count/);
  assertRejected(() => parseOptions(["--port", "80a"], specs), "invalid-value", /"80a" for --port/);
  for (const word of ["1.5", "0x1F", " 1", "9007199254740993"]) {
    assertRejected(() => parseOptions([`--count=${word}`], specs), "invalid-value", /integer/);
  }
  for (const word of ["NaN", "Infinity", "1e999", "1,5"]) {
    assertRejected(() => parseOptions([`--port=${word}`], specs), "invalid-value", /number/);
  }
});

Deno.test("an option never swallows the next one as its value", () => {
  const definition = { options: { log: string, dryRun: flag }, arguments: { what: string } };
  assertRejected(
    () => parseArguments(["--log", "--dry-run", "cache"], definition),
    "missing-value",
    /--log needs a value/,
  );
  assertRejected(
    () => parseArguments(["--log", "--", "x"], definition),
    "missing-value",
    /--log=VALUE/,
  );
  assertRejected(() => parseArguments(["--log"], definition), "missing-value", /value$/);
});

Deno.test("a flag outranks its variable, which outranks the default", () => {
  const specs = {
    port: { type: "integer", env: "APP_PORT", default: 80 },
    tag: { ...words, env: "TAGS" },
  };
  assert.equal(parseOptions(["--port", "82"], specs, { APP_PORT: "81" }).port, 82);
  assert.deepEqual(parseOptions([], specs, { APP_PORT: "81", TAGS: "a,b" }), {
    port: 81,
    tag: ["a", "b"],
  });
  assert.equal(parseOptions([], specs, { APP_PORT: "" }).port, 80);
  assertRejected(
    () => parseOptions([], specs, { APP_PORT: "x" }),
    "invalid-value",
    /APP_PORT \(--port\)/,
  );
  assertRejected(
    () => parseOptions([], { key: { ...string, required: true, env: "KEY" } }),
    "required",
    /--key.*KEY/,
  );
});

Deno.test("conflicts count provided options, and flags over variables", () => {
  const specs = {
    json: { ...flag, conflicts: "format", env: "JSON" },
    format: { ...string, default: "a", env: "F" },
  };
  assertRejected(
    () => parseOptions(["--format=b", "--json"], specs),
    "conflict",
    /--json cannot be used with --format/,
  );
  assertRejected(
    () => parseOptions([], specs, { JSON: "1", F: "b" }),
    "conflict",
    /JSON cannot be used with F/,
  );
  assert.deepEqual(parseOptions(["--json"], specs, { F: "b" }), { json: true, format: "a" });
  assert.deepEqual(parseOptions(["--no-json", "--format=b"], specs), { json: false, format: "b" });
});

Deno.test("choices, validators and schemas reject with their reason", () => {
  const specs = {
    region: { ...string, choices: ["europe", "asia"] },
    even: { type: "integer", validate: (n) => n % 2 === 0 || "it is odd" },
    short: { ...string, validate: (text) => text.length < 2 },
    url: { ...string, validate: (text) => void new URL(text) },
    size: { schema: z.coerce.number().max(5), default: "2" },
    ids: { type: "integer", multiple: true, schema: v.pipe(v.number(), v.transform(BigInt)) },
  };
  const parsed = parseOptions(["--even=2", "--ids=1", "--ids=2"], specs);
  assert.deepEqual([parsed.even, parsed.size, parsed.ids], [2, 2, [1n, 2n]]);
  assertRejected(
    () => parseOptions(["--region=eruope"], specs),
    "invalid-value",
    /europe, asia. Did you mean "europe"/,
  );
  assertRejected(
    () => parseOptions(["--even=3"], specs),
    "invalid-value",
    /"3" for --even: it is odd/,
  );
  assertRejected(() => parseOptions(["--short=ab"], specs), "invalid-value", /not allowed/);
  assertRejected(() => parseOptions(["--url=x"], specs), "invalid-value", /Invalid URL/);
  assertRejected(() => parseOptions(["--size=9"], specs), "invalid-value", /--size: .*5/);
  const slow = { a: { ...string, validate: () => Promise.reject(new Error("late")) } };
  assert.throws(() => parseOptions(["--a=1"], slow), { name: "TypeError", message: /promise/ });
});

Deno.test("any text arrives unchanged as an attached value or after --", async () => {
  const text = fc.string({ unit: "binary" });
  await assertProperty(fc.array(text), fc.array(text), (tags, files) => {
    const argv = [...tags.map((tag) => `--tag=${tag}`), "--", ...files];
    assert.deepEqual(
      parseArguments(argv, { options: { tag: words }, arguments: { files: words } }),
      { options: { tag: tags }, args: { files }, rest: [] },
    );
  });
});

Deno.test("any words give values of the declared types, or a one-line usage error", async () => {
  const definition = {
    options: {
      n: { type: "integer", short: "n", default: 1 },
      all: { ...flag, short: "a" },
      tag: words,
    },
    arguments: { x: { type: "number" } },
  };
  const piece = fc.constantFrom(
    "-",
    "--",
    "n",
    "a",
    "all",
    "no-",
    "tag",
    "=",
    "1",
    ".5",
    "e",
    "\n",
  );
  await assertProperty(
    fc.array(fc.string({ unit: piece, maxLength: 4 }), { maxLength: 3 }),
    (argv) => {
      try {
        const { options, args } = parseArguments(argv, definition);
        assert.ok(Number.isInteger(options.n) && typeof options.all === "boolean");
        assert.ok(options.tag.every((tag) => typeof tag === "string"));
        assert.ok(args.x === undefined || Number.isFinite(args.x));
      } catch (error) {
        assert.ok(error instanceof UsageError && !error.message.includes("\n"), error);
      }
    },
  );
});
