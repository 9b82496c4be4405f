import assert from "node:assert/strict";
import { command } from "../mod.ts";

async function formatThrown(thrown, env) {
  const { code, stderr } = await command({ name: "app", run: () => Promise.reject(thrown) }).run(
    [],
    { env },
  );
  assert.equal(code, 1);
  return stderr.replace(/^app: /, "").trimEnd();
}

Deno.test("whatever is thrown shows its messages", async () => {
  const createChainedError = (message, cause) => new Error(message, { cause });
  const circle = new Error("Round");
  circle.cause = createChainedError("And round", circle);
  const cases = [
    ["text", "text"],
    [undefined, "undefined"],
    [new RangeError(), "RangeError"],
    [{ message: "Not found", status: 404 }, "Not found"],
    [{ status: 404, body: { id: 1 } }, "{ status: 404, body: { id: 1 } }"],
    [
      createChainedError("Cannot ship", createChainedError("No route", "fog")),
      "Cannot ship\n  caused by: No route\n  caused by: fog",
    ],
    [
      createChainedError("Cannot ship: No route", createChainedError("No route", "fog")),
      "Cannot ship: No route\n  caused by: fog",
    ],
    [circle, "Round\n  caused by: And round"],
    [
      new AggregateError([createChainedError("a", "b"), { message: "c" }]),
      "2 errors\n  - a\n    caused by: b\n  - c",
    ],
    [new AggregateError(["All", "ship"], "All ships sank"), "All ships sank\n  - All\n  - ship"],
    [createChainedError("Ship 12 sank", 1), "Ship 12 sank\n  caused by: 1"],
    [
      new SuppressedError(new Error("closing"), new Error("working")),
      "2 errors\n  - working\n  - closing",
    ],
    [Object.assign(new Error("Invalid: too old"), { errors: ["too old"] }), "Invalid: too old"],
  ];
  for (const [thrown, expected] of cases) assert.equal(await formatThrown(thrown), expected);
  assert.match(await formatThrown(Object.create(null)), /\{\}/);
  assert.match(
    await formatThrown(new AggregateError(Array(500).fill("x"))),
    /^500 errors(\n {2}- x){20}\n {2}and 480 more$/,
  );
});

Deno.test("PLINTH_STACK adds the stacks", async () => {
  const error = new Error("Outer", { cause: new Error("Inner") });
  assert.match(
    await formatThrown(error, { PLINTH_STACK: "1" }),
    /^Outer\n +at .*_format_error_test[^]*caused by: Inner\n +at /,
  );
  assert.doesNotMatch(await formatThrown(error, { PLINTH_STACK: "0" }), / at /);
});

Deno.test("showCauses: false prints only the message", async () => {
  const error = new Error("Cannot ship", { cause: new Error("No route") });
  const app = command({ name: "ship", showCauses: false, run: () => Promise.reject(error) });
  assert.equal((await app.run([])).stderr, "ship: Cannot ship\n");
});
