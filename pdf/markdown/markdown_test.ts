import assert from "node:assert/strict";
import { runScript } from "../../_testing/process.ts";
import { fc } from "../../_testing/property.ts";
import { testWith } from "../../_testing/requirements.ts";
import { paragraph, renderSmallPages } from "../_testing/layout.ts";
import { createPng, loadRedImage } from "../_testing/images.ts";
import { extractText, readers, readStructure } from "../_testing/readers.ts";
import { fromMarkdown, renderPdf } from "../mod.ts";

const inline = async (markdown) => (await fromMarkdown(markdown))[0].text;

Deno.test("inline styles, breaks, escapes and entities", async () => {
  assert.deepEqual(await inline("*a **b*** ~~c~~ `&lt; *`"), [
    { text: "a ", italic: true },
    { text: "b", italic: true, bold: true },
    " ",
    { text: "c", strike: true },
    " ",
    { text: "&lt; *", code: true },
  ]);
  assert.equal(
    await inline("a\nb  \nc \\*d\\* &copy; &#x41; &amp;lt; AT&T &nope; 1 < 2"),
    "a b\nc *d* © A &lt; AT&T &nope; 1 < 2",
  );
});

Deno.test("only links that a reader can safely follow are kept", async () => {
  assert.deepEqual(await inline("[a](javascript:x) [b](file:///x) [c](x.md)"), "a b c");
  const links = await inline(
    "[a](https://example.com/?a&amp;b)[b](#Caf%C3%A9)[c][r]<a@example.com>[d](#%)\n\n[r]: http://example.com\n\n# Café",
  );
  assert.deepEqual(links.map(({ link }) => link), [
    "https://example.com/?a&b",
    "#café",
    "http://example.com",
    "mailto:a@example.com",
    undefined,
  ]);
});

Deno.test("blocks, with GitHub's tables, task lists and anchors", async () => {
  const markdown =
    "# A *b*!\n\nA b\n---\n\n> q\n\n***\n\n```js\n a\n```\n\n| H | I |\n|--:|---|\n| 1 | a\\|b |\n\n- [x] t\n- u\n  1. v\n\n3) [ ] w\n\n   x\n";
  const expected = [
    { type: "heading", level: 1, text: ["A ", { text: "b", italic: true }, "!"], id: "a-b" },
    { type: "heading", level: 2, text: "A b", id: "a-b-1" },
    { type: "quote", blocks: [paragraph("q")] },
    { type: "rule" },
    { type: "code", text: " a", language: "js" },
    {
      type: "table",
      header: [{ text: "H", align: "right" }, "I"],
      rows: [[{ text: "1", align: "right" }, "a|b"]],
    },
    {
      type: "list",
      items: [
        { text: "t", checked: true },
        { text: "u", blocks: [{ type: "list", items: ["v"], ordered: true, start: 1 }] },
      ],
    },
    {
      type: "list",
      items: [{ blocks: [paragraph("w"), paragraph("x")], checked: false }],
      ordered: true,
      start: 3,
    },
  ];
  assert.deepEqual(await fromMarkdown(markdown), expected);
  assert.deepEqual(await fromMarkdown(`\ufeff${markdown.replaceAll("\n", "\r\n")}`), expected);
});

Deno.test('dialect: "plain" keeps front matter, alerts, footnotes and shortcodes as text', async () => {
  const markdown = "---\ntitle: T\n---\na[^1] :tea: $x$ <b>c</b>\n\n> [!NOTE]\n> b\n\n[^1]: d";
  assert.deepEqual(await fromMarkdown(markdown, { dialect: "plain" }), [
    { type: "code", text: "title: T" },
    paragraph("a[^1] :tea: $x$ <b>c</b>"),
    { type: "quote", blocks: [paragraph("[!NOTE] b")] },
    paragraph("[^1]: d"),
  ]);
});

testWith(readers, 'dialect: "plain" shows raw HTML as text', async () => {
  const pdf = await renderSmallPages(
    await fromMarkdown('<script>x("a")</script>\n\nb <a href="y">c</a> <!-- d -->', {
      dialect: "plain",
    }),
  );
  assert.equal(await extractText(pdf), '<script>x("a")</script>\nb <a href="y">c</a> <!-- d -->');
  assert.ok(!(await readStructure(pdf)).objects.some((object) => object["/A"]));
});

Deno.test("images come only through loadImage, once each", async () => {
  const image = await loadRedImage(1, 1);
  const asked = [];
  const loadImage = (
    source,
  ) => (asked.push(source),
    { a: Promise.resolve(image), b: createPng(2, 3), c: new Uint8Array(9) }[source]);
  assert.deepEqual(
    await fromMarkdown("![](a)\n\n[![](a)](https://example.com)\n\n![](b)\n\n![alt](none)", {
      loadImage,
    }),
    [
      { type: "image", align: "left", image },

      { type: "image", align: "left", image, link: "https://example.com" },
      { type: "image", align: "left", image: { width: 2, height: 3 } },
      paragraph([{ text: "[alt]", italic: true }]),
    ],
  );
  assert.deepEqual(asked, ["a", "b", "none"]);
  await assert.rejects(fromMarkdown("![](c)", { loadImage }), /"c": Cannot load the image/);
  const { stdout } = await runScript(`import { fromMarkdown } from "@plinth/std/pdf";
    console.log((await fromMarkdown("![a](main.ts)"))[0].text[0].text);`);
  assert.equal(stdout, "[a]\n");
});

Deno.test("input over the limits is rejected", async () => {
  await assert.rejects(fromMarkdown("abc", { maxLength: 2 }), /received 3.*maxLength/);
  for (const depth of [100, 20_000]) {
    await assert.rejects(fromMarkdown(`${">".repeat(depth)} a`), /nested over 64/);
  }
  await assert.rejects(fromMarkdown(new Uint8Array()), /must be a string/);
});

Deno.test("any Markdown renders, and keeps its letters", async () => {
  const unit = fc.constantFrom(
    ..."Z*_`~>#|:\\\t",
    " ",
    " ",
    "\n",
    "\n",
    "\n\n",
    "- ",
    "1. ",
    "- [ ] ",
    "<i>",
    "&amp;",
    "Z Z",
  );
  await fc.assert(
    fc.property(fc.string({ unit, maxLength: 30 }), async (markdown) => {
      const blocks = await fromMarkdown(markdown, { dialect: "plain" });
      await renderPdf(blocks);
      const count = (text) => text.split("Z").length;
      const set = JSON.stringify(blocks, (key, value) => key === "id" ? undefined : value);
      // A fence's label and a table's surplus cells are no content.
      if (!/```|~~~|\|/.test(markdown)) assert.equal(count(set), count(markdown));
    }),
    { numRuns: 300 },
  );
});
