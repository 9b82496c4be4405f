import assert from "node:assert/strict";
import { createTempDirectory } from "../../_testing/files.ts";
import { testWith } from "../../_testing/requirements.ts";
import { createPng } from "../_testing/images.ts";
import {
  checkWithQpdf,
  extractPageTexts,
  fonts,
  readers,
  readStructure,
} from "../_testing/readers.ts";
import { assertConform, veraPdf } from "../_testing/validators.ts";
import { convertMarkdown } from "../mod.ts";

const FILES = [
  {
    path: "README.md",
    text:
      "# Intro\n\n[a](guide/my%20setup.md#Usage) [b](#usage) [c](guide/) [d](guide/index.html#none) [e](missing.md)\n\n## Usage\n\nFirst",
  },
  { path: "guide/my setup.md", text: "# Setup\n\n## Usage\n\n[f](../README.md) [g](#usage)" },
  { path: "guide/index.md", text: "No heading" },
];

testWith(readers, "a book has a title page, contents, and a chapter for each file", async () => {
  const pdf = await convertMarkdown(FILES, { title: "Tea", author: "Ada" });
  const pages = await extractPageTexts(await checkWithQpdf(pdf));
  assert.equal(pages.length, 5);
  assert.match(pages[0], /^Tea\s+Ada\s*$/);
  assert.match(pages[1], /^Contents\s+Intro 3\s+Usage 3\s+Setup 4\s+Usage 4\s+index 5\s+2 \/ 5/);
  assert.match(pages[4], /^index\s+No heading/);
});

testWith(readers, "links lead to the chapter and heading that they name", async () => {
  const skipped = [];
  const pdf = await convertMarkdown(FILES, {
    toc: false,
    onSkipped: ({ source }) => skipped.push(source),
  });
  const { pages, objects } = await readStructure(pdf);
  const targets = objects.filter((object) => object["/Subtype"] === "/Link").map((link) =>
    pages.findIndex(({ object }) => object === link["/Dest"][0]) + 1
  );
  assert.deepEqual(targets, [2, 1, 3, 3, 1, 2]);
  assert.deepEqual(skipped, ["missing.md", "guide/index.html#none"]);
});

Deno.test("a chapter's images are relative to its file, and stay within the book's root", async () => {
  const png = createPng(1, 1);
  using directory = createTempDirectory({
    "book/a.png": png,
    "book/guide/b.png": png,
    "c.png": png,
  });
  const skipped = [];
  await convertMarkdown(
    [{ path: "guide/a.md", text: "![](../a.png) ![](b.png) ![](../../c.png)" }],
    {
      baseDirectory: `${directory.path}/book`,
      onSkipped: ({ source, reason }) => skipped.push([source, /outside/.test(reason)]),
    },
  );
  assert.deepEqual(skipped, [["../../c.png", true]]);
});

Deno.test("an invalid list of files is an error", async () => {
  await assert.rejects(convertMarkdown([]), /`text` must be a string, or a non-empty array/);
  await assert.rejects(convertMarkdown([{ path: "a.md" }]), /`text` must be a string/);
  await assert.rejects(
    convertMarkdown([FILES[0], { path: "./README.md", text: "" }]),
    /"README.md" occurs twice/,
  );
  await assert.rejects(convertMarkdown(FILES, { maxLength: 130 }), /at most 130 characters/);
});

testWith([...fonts, veraPdf.missing], "a book conforms to PDF/UA-1", async () => {
  await assertConform({
    book: await convertMarkdown(FILES, { title: "Tea", language: "en", accessible: true }),
  }, "ua1");
});
