import assert from "node:assert/strict";
import { encodeText } from "../_internal/text.ts";
import { parseFrontMatter } from "./mod.ts";

Deno.test("parseFrontMatter() splits a file, and toString() round-trips it", () => {
  for (
    const [markdown, value, body] of [
      ["---\na: 1 # b\n---\n# T\n\n---\n", { a: 1 }, "# T\n\n---\n"],
      ["\uFEFF--- \r\na: 1\r\n... \r\ntext", { a: 1 }, "text"],
      ["\n---\na: |\n  ---\n---", { a: "---\n" }, ""],
      ["---\n---\n", null, ""],
      ["# T\n---\na: 1\n---\n", null, "# T\n---\na: 1\n---\n"],
      ["", null, ""],
    ]
  ) {
    const page = parseFrontMatter(markdown);
    assert.deepEqual([page.document.get(), page.body, `${page}`], [value, body, markdown]);
  }
});

Deno.test("toString() has the edits of the document and of the body", () => {
  for (
    const [markdown, expected] of [
      ["---\na: 1 # b\n---\nold", "---\na: 2 # b\n---\nnew"],
      ["---\na: 1\n---", "---\na: 2\n---\nnew"],
      ["---\n---\n", "---\na: 2\n---\nnew"],
      ["old\r\n", "---\r\na: 2\r\n---\r\nnew"],
    ]
  ) {
    const page = parseFrontMatter(markdown);
    page.document.set("a", 2);
    page.body = "new";
    assert.equal(page.toString(), expected);
  }
});

Deno.test("toBytes() keeps the encoding and the byte-order mark", () => {
  const encode = (text) => encodeText({ text, encoding: "utf-16le", bom: true });
  const page = parseFrontMatter(encode("---\na: é\n---\nü"));
  page.document.set("b", 1);
  assert.deepEqual(page.toBytes(), encode("---\na: é\nb: 1\n---\nü"));
});

Deno.test("parseFrontMatter() reports errors at the line of the file", () => {
  for (
    const [markdown, code, line] of [
      ["\n---\na: 1\n", "ERR_FRONT_MATTER", 2],
      ["+++\na = 1\n+++\n", "ERR_FRONT_MATTER", 1],
      ["---json\n{}\n---\n", "ERR_FRONT_MATTER", 1],
      ["---\na: 1\na: 2\n---\n", "ERR_DUPLICATE_KEY", 3],
    ]
  ) {
    const expected = { name: "YamlError", code, line, fileName: "a.md" };
    assert.throws(() => parseFrontMatter(markdown, { fileName: "a.md" }), expected);
  }
  assert.throws(() => parseFrontMatter("", { index: 1 }), { code: "ERR_UNKNOWN_OPTION" });
});
