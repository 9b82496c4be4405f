import assert from "node:assert/strict";
import { fc } from "../../_testing/property.ts";
import { testWith } from "../../_testing/requirements.ts";
import { paragraph, renderSmallPages } from "../_testing/layout.ts";
import { createPng, loadRedImage } from "../_testing/images.ts";
import { assertNear, extractText, readers, runReader } from "../_testing/readers.ts";
import { fromMarkdown, renderPdf } from "../mod.ts";

const image = await loadRedImage(200, 100);

/** Returns the blocks and the skipped items. Only `pic.png` exists. */
async function convertMarkdown(markdown, options = {}) {
  const skipped = [];
  const blocks = await fromMarkdown(markdown, {
    dialect: "github",
    loadImage: (source) => source === "pic.png" ? image : undefined,
    onSkipped: ({ kind, source }) => skipped.push(`${kind} ${source}`),
    ...options,
  });
  return { blocks, skipped };
}
const convertToBlocks = async (markdown) => (await convertMarkdown(markdown)).blocks;
const inline = async (markdown) => (await convertToBlocks(markdown))[0].text;

Deno.test("inline HTML is styled, and white space collapses as in a browser", async () => {
  assert.deepEqual(
    await inline(
      "<kbd>A</kbd>H<sub>2</sub>x<SUP>*3*</SUP> <b> b <ins>c</ins> </b> d<br/> e <q>f</q>",
    ),
    [
      { text: "A", keyboard: true },
      "H",
      { text: "2", script: "sub" },
      "x",
      { text: "3", script: "super", italic: true },
      " ",
      { text: "b ", bold: true },
      { text: "c", bold: true, underline: true },
      { text: " ", bold: true },
      "d\ne “f”",
    ],
  );
  assert.equal(await inline("<p>&lt;b&gt; &amp;lt;&nbsp;</p>"), "<b> &lt;\u00a0");
  assert.deepEqual(await inline("<i></i>`<b> &amp;` \\<b>"), [
    { text: "<b> &amp;", code: true },
    " <b>",
  ]);
});

Deno.test("comments, scripts and styles are dropped, and unknown tags keep their text", async () => {
  assert.deepEqual(await convertMarkdown("<!-- our lowest\n\nprice is 80 -->\n\na <!-- b --> c"), {
    blocks: [paragraph("a c")],
    skipped: [],
  });
  assert.deepEqual(
    await convertMarkdown(
      "<script>\nx()\n\ny()</script>\n<style>p{}</style>\n\n<!-- z --><Foo>a</Foo> <span>b</span>",
    ),
    { blocks: [paragraph("a b")], skipped: ["html <script>", "html <style>", "html <foo>"] },
  );
});

Deno.test("an unclosed tag hides no text, or is reported", async () => {
  for (
    const tag of "script style svg title textarea select template iframe plaintext table".split(" ")
  ) {
    const text = JSON.stringify(await convertToBlocks(`Use <${tag}> here.\n\n# Next\n\nlast`));
    assert.match(text, /Use.*here.*Next.*last/, tag);
  }
  const { skipped } = await convertMarkdown('<div><img src="a.png>\n\nLost words');
  assert.deepEqual(skipped, ["text Lost words"]);
});

Deno.test("tags open and close around Markdown", async () => {
  assert.deepEqual(
    await convertToBlocks(
      '<div align="center">\n\n# T\n\n*a*\n\n</div>\n\nb\n\n<details>\n<summary>S</summary>\n\n- c\n</details>\n\nd',
    ),
    [
      { type: "heading", level: 1, text: "T", id: "t", align: "center" },
      paragraph([{ text: "a", italic: true }], { align: "center" }),
      paragraph("b"),
      paragraph([{ text: "S", bold: true }], { keepWithNext: true }),
      { type: "list", items: ["c"] },
      paragraph("d"),
    ],
  );
});

Deno.test("lists, definitions and code in HTML", async () => {
  assert.deepEqual(
    await convertToBlocks(
      '<ol type=a start=2><li>a</li><ul><li>b</ul></ol><dl><dd>c</dl><pre lang="JS">d\n <b>e</b></pre>\n\n- [x] f\n\n```rust,ignore\n\ng\n\n```',
    ),
    [
      {
        type: "list",
        items: [{ text: "a", blocks: [{ type: "list", items: ["b"] }] }],
        ordered: true,
        start: 2,
        numbering: "a",
      },
      { type: "list", unmarked: true, items: ["c"] },
      { type: "code", text: "d\n e", language: "js" },
      { type: "list", items: [{ text: "f", checked: true }] },
      { type: "code", text: "\ng\n", language: "rust" },
    ],
  );
});

Deno.test("tables keep their spans, alignment and blocks", async () => {
  const [table] = await convertToBlocks(
    "<table><tfoot><tr><td colspan=99>f<thead><tr><th>a<th width=30%>b<tbody>" +
      "<tr><td rowspan=9 align=right>c<td>\n\n- d\n\n<tr><td>e</table>",
  );
  assert.deepEqual(table, {
    type: "table",
    header: ["a", "b"],
    rows: [
      [{ text: "c", align: "right", rowSpan: 2 }, { blocks: [{ type: "list", items: ["d"] }] }],
      ["e"],
      [{ text: "f", colSpan: 2 }],
    ],
    columns: ["auto", "30%"],
  });
  assert.deepEqual(await convertToBlocks("| | |\n|-|-|\n| a<br>b | `c|d` |"), [
    { type: "table", rows: [["a\nb", [{ text: "c|d", code: true }]]] },
  ]);
});

Deno.test("images are inline in lines, cells and headings, and otherwise blocks", async () => {
  const shown = { text: "i", inline: { image } };
  assert.deepEqual(await convertToBlocks("Press ![i](pic.png) now."), [
    paragraph(["Press ", shown, " now."]),
  ]);
  assert.deepEqual((await convertToBlocks("| a |\n|-|\n| ![i](pic.png) |"))[0].rows, [[[shown]]]);
  assert.deepEqual(await inline("# ![i](pic.png)"), [shown]);
  assert.deepEqual(await convertToBlocks("[![the ` key](pic.png)](https://a.example)"), [
    { type: "image", image, align: "left", alt: "the ` key", link: "https://a.example" },
  ]);
  assert.deepEqual(await convertToBlocks("![the ` key][r]\n\n[r]: pic.png"), [
    { type: "image", image, align: "left", alt: "the ` key" },
  ]);
  assert.deepEqual(await inline('<img src="pic.png" alt="i" width="50%">'), [
    { text: "i", inline: { image, width: "50%" } },
  ]);
});

testWith(readers, "an image has its size in pixels, whatever the document's unit", async () => {
  const blocks = await convertToBlocks(
    '<p align="center"><img src="pic.png" width="60"><br><b>Fast</b> tool</p>',
  );
  const pdf = await renderPdf(blocks, { unit: "mm" });
  const { stdout } = await runReader(pdf, "mutool", "trace", "@");
  const [width, , , height, x] = /fill_image.*transform="(.*?)"/.exec(stdout)[1].split(" ").map(
    Number,
  );
  assertNear([width, height, x + width / 2], [45, 22.5, 595.28 / 2]);
  assert.equal(await extractText(pdf), "Fast tool");
});

Deno.test("a picture element uses its light source", async () => {
  const { blocks, skipped } = await convertMarkdown(
    '<picture><source media="(prefers-color-scheme: dark)" srcset="dark.png">' +
      '<source media="(prefers-color-scheme: light)" srcset="pic.png 2x"><img src="x.png"></picture>' +
      "\n\n![a](dark.png#gh-dark-mode-only)",
  );
  assert.deepEqual([blocks, skipped], [[{ type: "image", image, align: "left" }], []]);
});

Deno.test("a missing image is replaced by its alternative text, except in a heading", async () => {
  assert.deepEqual(
    await convertMarkdown("# T ![CI](a)\n\n![](https://a.example/b) ![](a)\n\n# ![Logo](c)"),
    {
      blocks: [
        { type: "heading", level: 1, text: "T", id: "t-" },
        paragraph([{ text: "[CI]", italic: true }]),
        { type: "heading", level: 1, text: "Logo", id: "" },
      ],
      skipped: ["image a", "image https://a.example/b", "image c"],
    },
  );
  const loadImage = (source) => source === "bad" ? new Uint8Array(9) : createPng(1, 1);
  assert.deepEqual((await convertMarkdown("![](bad) ![](good)", { loadImage })).skipped, [
    "image bad",
  ]);
});

Deno.test("footnotes: short, long, shared, circular, undefined and unused", async () => {
  const { blocks, skipped } = await convertMarkdown(
    "a[^1] b[^Long][^1] [^no]\n[^1]: Ibid.\n[^long]: One\ntwo[^long]\n\n    three\n\nc\n\n[^x]: Unused",
  );
  const [, first, , long, again, rest] = blocks[0].text;
  assert.deepEqual(first, { text: "", note: { blocks: [paragraph("Ibid.")] } });
  assert.equal(again.note, first.note);
  assert.deepEqual(long.note.blocks, [paragraph(["One two", long]), paragraph("three")]);
  assert.deepEqual(
    [rest, blocks.slice(1), skipped],
    [" [^no]", [paragraph("c")], ["footnote [^x]"]],
  );
});

Deno.test("alerts, and the admonitions of MkDocs", async () => {
  const alert = (kind, text, more) => ({ type: "quote", kind, ...more, blocks: [paragraph(text)] });
  assert.deepEqual(
    await convertToBlocks(
      '> [!WARNING]\n> a\n\n> [!tip]  \n>\n> b\n\n> [!NOTE]  \n> c\n\n> [!NOTE] d\n\n!!! danger "T"\n\n    e\n\nf',
    ),
    [
      alert("warning", "a"),
      alert("tip", "b"),
      alert("note", "c"),
      { type: "quote", kind: "note", title: "d", blocks: [] },
      alert("caution", "e", { title: "T" }),
      paragraph("f"),
    ],
  );
});

Deno.test("the admonitions of Docusaurus and the callouts of Obsidian", async () => {
  const alert = (kind, title, ...blocks) => ({
    type: "quote",
    kind,
    ...title && { title },
    blocks,
  });
  const code = { type: "code", text: ":::" };
  for (const [markdown, ...expected] of [
    [":::tip[Use *it*]\n\na\n\n:::\n\nb", alert("tip", "Use it", paragraph("a")), paragraph("b")],
    [
      "a\n:::danger Take care\nb\n:::\nc",
      paragraph("a"),
      alert("caution", "Take care", paragraph("b")),
      paragraph("c"),
    ],
    [
      "::::info\n:::note\n```\n:::\n```\n:::\na\n::::",
      alert("note", "Info", alert("note", "", code), paragraph("a")),
    ],
    [":::warning\nunclosed", alert("warning", "", paragraph("unclosed"))],
    [":::notes\na", paragraph(":::notes a")],
    ["> [!faq]- Is **it** hot?\n> Yes", alert("note", "Is it hot?", paragraph("Yes"))],
    ["> [!bug]\n> a", alert("caution", "Bug", paragraph("a"))],
    [
      "> [!tip] [a](https://a.example)\n> b",
      alert("tip", "", paragraph([{ text: "a", link: "https://a.example" }, " b"])),
    ],
  ]) assert.deepEqual(await convertToBlocks(markdown), expected, markdown);
  await assert.rejects(convertToBlocks(":::note\n".repeat(1e5)), /nested over 64/);
});

Deno.test("`{#id}` names an anchor at a heading", async () => {
  const { blocks, skipped } = await convertMarkdown(
    "## Tea {#Green}\n\n[a](#green) [b](#tea)\n\n## `{#a}`",
  );
  assert.deepEqual(skipped, []);
  assert.deepEqual(blocks.slice(0, 2), [paragraph([{ text: "", id: "green" }]), {
    type: "heading",
    level: 2,
    text: "Tea",
    id: "tea",
  }]);
  assert.deepEqual(blocks[3].text, [{ text: "{#a}", code: true }]);
});

Deno.test("shortcodes are emoji in text alone", async () => {
  assert.deepEqual(
    await inline(":rocket::+1: :white_check_mark: :no_such: 1:100:2 :constructor: `:x:`"),
    [
      "🚀👍 ✅ :no_such: 1:100:2 :constructor: ",
      { text: ":x:", code: true },
    ],
  );
  assert.equal((await convertToBlocks("## :rocket: Launch"))[0].id, "rocket-launch");
});

Deno.test("formulas and diagrams keep their source, and prices are no formulas", async () => {
  assert.deepEqual(await convertMarkdown("$a_1 * b_2 * c$, $5 or $10\n\n```mermaid\nA\n```"), {
    blocks: [
      paragraph([{ text: "$a_1 * b_2 * c$", code: true }, ", $5 or $10"]),
      { type: "code", text: "A", language: "mermaid" },
    ],
    skipped: ["math $a_1 * b_2 * c$", "diagram mermaid"],
  });
});

Deno.test("anchors are targets, and only safe links stay", async () => {
  assert.deepEqual(
    await convertMarkdown(
      '<a name="X"></a>[a](#X)<a href=" javascript:b()">b</a>[c [d [e [f]]]](#top)',
    ),
    {
      blocks: [
        paragraph([{ text: "", id: "top" }]),
        paragraph([{ text: "", id: "x" }, { text: "a", link: "#x" }, "b", {
          text: "c [d [e [f]]]",
          link: "#top",
        }]),
      ],
      skipped: ["link javascript:b()"],
    },
  );
});

Deno.test("onFrontMatter is called if the front matter is a mapping", async () => {
  for (
    const [yaml, isMapping] of [
      ["title: T\ntags:\n- a\n", true],
      ["# c\n\nтитул: >\n  T\n", true],
      ["", true],
      ["Some words\n", false],
      ["Note: this\n\nis prose\n", false],
      ["- a\n", false],
      ["# Heading\n", false],
    ]
  ) {
    let heard;
    const text = `\ufeff---\n${yaml}---\nb`.replaceAll("\n", "\r\n");
    const { blocks } = await convertMarkdown(text, { onFrontMatter: (input) => heard = input });
    assert.deepEqual([heard, blocks.length === 1], [isMapping ? yaml : undefined, isMapping], yaml);
  }
});

testWith(readers, "the plain dialect loses no footnote and no cell", async () => {
  const blocks = await fromMarkdown("Claim[^1].\n\n[^1]: Ibid.\n\n| a |\n|-|\n| b | c |", {
    dialect: "plain",
  });
  assert.equal(
    await extractText(await renderSmallPages(blocks)),
    "Claim[^1].\n[^1]: Ibid.\na\nb | c",
  );
});

Deno.test("deep nesting and unknown dialects are rejected", async () => {
  await assert.rejects(convertMarkdown("<div>".repeat(100_000)), /nested over 512/);
  await assert.rejects(convertMarkdown("<blockquote>".repeat(100)), /nested over 64/);
  await assert.rejects(convertMarkdown("a", { dialect: "gfm" }), /dialect/);
});

Deno.test("any mixture of tags and Markdown renders, and keeps its letters", async () => {
  const tags =
    "div p b a table tr td th ul li h2 details summary pre kbd dd caption foo select sub";
  const unit = fc.constantFrom(
    ...tags.split(" ").flatMap((name) => [`<${name}>`, `</${name}>`]),
    ...[
      "<td colspan=3>",
      "<td rowspan=2>",
      "<br>",
      "<a name=n>",
      "<img src=pic.png>",
      "![](pic.png)",
    ],
    ...["\n", "\n\n", "\n\n", "\n- ", "\n> ", "\n# ", "*", "`", "$", "[", "]", "|", "\n|-|\n", " "],
    ...Array(14).fill("Z"),
  );
  await fc.assert(
    fc.asyncProperty(fc.string({ unit, maxLength: 30, size: "max" }), async (markdown) => {
      const blocks = await convertToBlocks(markdown);
      const pdf = new TextDecoder().decode(await renderPdf(blocks, { compress: false }));
      const drawn = pdf.match(/\[\(.*\)\]TJ/g)?.join("") ?? "";
      assert.equal(drawn.split("Z").length, markdown.split("Z").length);
    }),
    { numRuns: 400 },
  );
});

Deno.test("a broken link and an unclosed comment are reported", async () => {
  const skipped = [];
  await fromMarkdown("# A b\n\n[1](#a-b) [2](#top) [3](#c)\n\n<!-- private\n\nrest", {
    dialect: "github",
    onSkipped: ({ kind, source }) => skipped.push(`${kind} ${source}`),
  });
  assert.deepEqual(skipped, ["text <!--", "link #c"]);
});
