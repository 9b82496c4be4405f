import assert from "node:assert/strict";
import { createTempDirectory } from "./files.ts";
import { CONFIG_FLAG, runCommand } from "./process.ts";

Deno.test("a missing program is ignored with its reason, and fails under PLINTH_TEST_ALL", async () => {
  using dir = createTempDirectory({
    "a_test.ts": `import { requireProgram, testWith } from "${
      import.meta.resolve("./requirements.ts")
    }";
      testWith([requireProgram("no-such-tool")], "probe", () => {});`,
  });
  const test = (all) =>
    runCommand(Deno.execPath(), ["test", "-A", "--no-check", CONFIG_FLAG, dir.join("a_test.ts")], {
      env: { PLINTH_TEST_ALL: all },
    });
  assert.match((await test("")).stdout, /probe \[needs no-such-tool .*\] \.\.\. ignored/);
  assert.equal((await test("1")).code, 1);
});
