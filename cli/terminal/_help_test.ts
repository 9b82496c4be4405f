import assert from "node:assert/strict";
import stringWidth from "string-width";
import { assertProperty, fc } from "../../_testing/property.ts";
import { wrap } from "./_width.ts";
import { command } from "../mod.ts";

Deno.test("help shows every visible part", async () => {
  const app = command({
    name: "ship",
    description: "Ship things.",
    details: "Example:\n  ship home",
    options: {
      region: { type: "string", short: "r", choices: ["eu", "us"], default: "eu", env: "REGION" },
      color: { type: "boolean", default: true },
      aVeryLongOptionName: { type: "integer", multiple: true, description: "Below" },
      secret: { type: "boolean", hidden: true },
    },
    arguments: {
      target: { type: "string", required: true, description: "Where to" },
      files: { type: "string", multiple: true },
    },
    completions: false,
    run() {},
  });
  app.command({ name: "send", aliases: ["s"], description: "Send it" });
  app.command({ name: "secret", hidden: true });
  assert.equal(
    (await app.run(["--help"], { columns: 60 })).stdout,
    `Ship things.

Usage: ship [options] <target> [files...]
       ship [options] <command>

Example:
  ship home

Commands:
  send, s               Send it
  help                  Show the help of a command

Arguments:
  <target>              Where to
  [files...]

Options:
  -r, --region <value>  (choices: eu, us; default: eu; env:
                        REGION)
      --[no-]color      (default: true)
      --a-very-long-option-name <integer>
                        Below (repeatable)
  -h, --help            Show this help
`,
  );
});

Deno.test("wrapping fits the width in cells and loses no character", async () => {
  const unit = fc.constantFrom("a", "word", " ", "\n", "港", "。", "「", "e\u0301", "👩‍🚀");
  await assertProperty(
    fc.string({ unit, maxLength: 80, size: "max" }),
    fc.integer({ min: 4, max: 30 }),
    (text, width) => {
      const lines = wrap(text, width);
      assert.ok(lines.every((line) => stringWidth(line) <= width));
      assert.equal(lines.join("").replace(/\s/g, ""), text.replace(/\s/g, ""));
    },
  );
});
