import { assertTypeChecks } from "../_testing/process.ts";
import assert from "node:assert/strict";
import * as v from "valibot";
import { z } from "zod";
import { formatPath } from "./path.ts";
import { getIssuePath, validateSync } from "./schema.ts";

Deno.test("zod and valibot issues give the same path", () => {
  for (const lib of [z, v]) {
    const schema = lib.object({ a: lib.array(lib.object({ "b.c": lib.string() })) });
    const { issues } = validateSync(schema, { a: [{ "b.c": 1 }] });
    assert.equal(formatPath(getIssuePath(issues[0])), 'a[0]["b.c"]');
  }
});

Deno.test("an asynchronous schema is refused by a synchronous call", () => {
  const schema = v.pipeAsync(v.string(), v.checkAsync(() => Promise.resolve(true)));
  assert.throws(() => validateSync(schema, "a"), { name: "TypeError", message: /promise/ });
});

Deno.test("our Schema type and the standard's accept each other", async () => {
  await assertTypeChecks(`
    import type { StandardSchemaV1 } from "@standard-schema/spec";
    import type { OutputOf, Schema } from "@plinth/std/cli";
    import { z } from "zod";
    import * as v from "valibot";
    declare const ours: Schema<number>;
    declare const theirs: StandardSchemaV1<string, number>;
    export const asTheirs: StandardSchemaV1<unknown, number> = ours;
    export const asOurs: Schema<number> = theirs;
    const length = z.string().transform((text) => text.length);
    same<OutputOf<typeof length>, number>(true);
    const flag = v.optional(v.boolean());
    same<OutputOf<typeof flag>, boolean | undefined>(true);
  `);
});
