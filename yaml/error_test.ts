import assert from "node:assert/strict";
import { decode, parse, parseDocument } from "./mod.ts";

Deno.test("a YamlError has a code, and the option that controls the check", () => {
  const schema = { "~standard": { validate: () => ({ issues: [{ message: "invalid" }] }) } };
  for (
    const [call, code, option] of [
      [() => parse("a: [1"), "ERR_SYNTAX"],
      [() => parse("a: *b"), "ERR_SYNTAX"],
      [() => parse("a: !!int b"), "ERR_SYNTAX"],
      [() => parse(Uint8Array.of(97, 0xe9)), "ERR_ENCODING", "encoding"],
      [() => parse("abc", { maxSize: 2 }), "ERR_LIMIT", "maxSize"],
      [() => parse("[[1]]", { maxDepth: 1 }), "ERR_LIMIT", "maxDepth"],
      [() => parse("[".repeat(300)), "ERR_LIMIT", "maxDepth"],
      [() => parse("[1, 2]", { maxNodes: 2 }), "ERR_LIMIT", "maxNodes"],
      [() => parse("a: 1\na: 2"), "ERR_DUPLICATE_KEY", "duplicateKeys"],
      [() => parse("!a b", { tags: "error" }), "ERR_TAG", "tags"],
      [() => parse("!a b", { tags: { "!a": JSON.parse } }), "ERR_TAG", "tags"],
      [() => parse("a\n---\nb"), "ERR_MULTIPLE_DOCUMENTS"],
      [() => decode("a", schema), "ERR_INVALID_VALUE"],
      [() => parseDocument("a: b").number("a"), "ERR_INVALID_VALUE"],
      [() => parseDocument("a: b").append("a", 1), "ERR_INVALID_EDIT"],
    ]
  ) assert.throws(call, { name: "YamlError", code, option }, `${call}`);
  const indexError = { name: "RangeError", code: "ERR_INVALID_ARGUMENT", option: "index" };
  assert.throws(() => parseDocument("a", { index: 1 }), indexError);
});
