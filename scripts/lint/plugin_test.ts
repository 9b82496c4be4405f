import assert from "node:assert/strict";
import { ROOT } from "../repository.ts";
import plugin from "./plugin.ts";

const lint = (file, source) =>
  Deno.lint.runPlugin(plugin, `${ROOT}/${file}`, source).map(({ message }) => message).join("\n");

Deno.test("module-boundaries accepts allowed imports and names each violation", () => {
  const cases = [
    ["yaml/a.ts", "../_internal/text.ts", /^$/],
    ["sessions/a.ts", "../db/mod.ts", /^$/],
    ["tool/a.ts", "@plinth/std/pdf", /^$/],
    ["yaml/a_test.ts", "../pdf/mod.ts", /^$/],
    ["yaml/a.ts", "../pdf/mod.ts", /yaml may not depend on pdf/],
    ["nlp/a.ts", "../time/timer.ts", /through mod.ts/],
    ["nlp/a.ts", "../_testing/files.ts", /does not import tests/],
    ["examples/a/main.ts", "../../pdf/mod.ts", /public name/],
    ["web/a.ts", "@plinth/std/db", /only programs/],
  ];
  for (const [file, specifier, expected] of cases) {
    for (const form of ['import { a } from "@";', 'export * from "@";', 'import("@");']) {
      assert.match(lint(file, form.replace("@", specifier)), expected);
    }
  }
});

Deno.test("portability reports runtime globals and node: imports, in code only", () => {
  const source = `import { join } from "node:path"; import type { Stats } from "node:fs";
    /** As Deno.serve does. */ const a = [Deno.args, Buffer.from(b), "process.env"];`;
  assert.deepEqual(lint("yaml/a.ts", source).match(/^\S+/gm), [
    '"node:path"',
    "`Deno`",
    "`Buffer`",
  ]);
  assert.deepEqual(lint("tool/_a.ts", source).match(/^\S+/gm), ["`Deno`", "`Buffer`"]);
  assert.equal(lint("_internal/runtime/a.ts", source), "");
  assert.equal(lint("yaml/a.ts", 'const { Buffer } = getBuiltin("buffer"); Buffer.from("");'), "");
});

Deno.test("vocabulary reports glossary words and functions without a verb", () => {
  const source =
    `const MAX_PATIENCE = 1, { outputFolder } = a; class Gate { #wanted = 1; textOf(given) {} }
    const navigate = (link) => link.folder, waitFor = () => {};`;
  const names = lint("a.ts", source).match(/(?<=^`)\w+/gm).sort();
  assert.deepEqual(names, ["Gate", "MAX_PATIENCE", "given", "outputFolder", "textOf", "wanted"]);
});
