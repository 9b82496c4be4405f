import assert from "node:assert/strict";
import { strToU8, zipSync } from "fflate";
import { encodeText } from "../_internal/text.ts";
import { createTempDirectory } from "../_testing/files.ts";
import { fc } from "../_testing/property.ts";
import { renderPdf } from "../pdf/mod.ts";
import { DocumentError, extractDocument, readDocuments, searchDirectory } from "./mod.ts";
import { createStamp } from "./search/_cache.ts";

const extract = (name, text) => extractDocument(strToU8(text), { name });
const run = (text, properties = "") => `<w:r><w:rPr>${properties}</w:rPr><w:t>${text}</w:t></w:r>`;
const paragraph = (runs, style = "") =>
  `<w:p><w:pPr><w:pStyle w:val="${style}"/><w:tabs><w:tab/></w:tabs></w:pPr>${runs}</w:p>`;

function createDocx(body) {
  const parts = {
    "word/document.xml": `<w:document><w:body>${body}</w:body></w:document>`,
    "word/_rels/document.xml.rels":
      `<Relationships><Relationship Type="a/footnotes" Target="n.xml"/></Relationships>`,
    "word/n.xml": `<w:footnotes><w:footnote w:id="2">${
      paragraph(run("A note"))
    }</w:footnote></w:footnotes>`,
    "word/styles.xml":
      `<w:styles><w:style w:styleId="berschrift1"><w:name w:val="heading 1"/></w:style>
      <w:style w:styleId="Custom"><w:basedOn w:val="berschrift1"/></w:style></w:styles>`,
  };
  return zipSync(
    Object.fromEntries(Object.entries(parts).map(([name, xml]) => [name, strToU8(xml)])),
  );
}

const MARKDOWN = `---
title: Tea guide
---
Intro with [a link](https://example.com/hidden) &amp; <b>HTML</b>.[^1]
<!-- a comment -->

## Café \`time\`

| a | b |
|---|---|
| 1 | <script> 2 |

## Café time

- [x] *one*
- two oolong

[^1]: Note
`;

Deno.test("Markdown gives its visible text, with GitHub's anchors and source lines", async () => {
  assert.deepEqual(await extract("a.md", MARKDOWN), {
    title: "Tea guide",
    sections: [
      { line: 4, text: "Intro with a link & HTML." },
      { heading: "Café time", anchor: "café-time", line: 7, text: "a\tb\n1\t<script> 2" },
      { heading: "Café time", anchor: "café-time-1", line: 13, text: "one\ntwo oolong\nNote" },
    ],
  });
  assert.equal((await extract("a.md", "---\nProse\n\n---\nMore")).sections[0].text, "Prose\nMore");
});

Deno.test("HTML gives no script, style or hidden element", async () => {
  const html = `<title>T &lt;</title><style>p{}</style><script>x("<p>")</script>
    <section id=s><h1>One<a class=headerlink>¶</a></h1><p>un<b>broken</b><br>a&nbsp;b<p hidden>no<p>yes
    <div style="display: none">no</div><pre> a\n  b</pre><svg><title>no</title></svg>`;
  assert.deepEqual(await extract("a.html", html), {
    title: "T <",
    sections: [{ heading: "One", anchor: "s", line: 2, text: "unbroken\na b\nyes\n a\n  b" }],
  });
});

Deno.test("a file as Windows saves it gives the same result", async () => {
  for (const [name, text] of [
    ["a.md", MARKDOWN],
    ["a.html", "<h1>Café</h1>\n<p>“x”"],
    ["a.txt", "é\nb"],
  ]) {
    for (const encoding of ["utf-8", "utf-16le", "windows-1252"]) {
      const bytes = encodeText({
        text: text.replaceAll("\n", "\r\n"),
        encoding,
        bom: encoding[0] === "u",
      });
      assert.deepEqual(await extractDocument(bytes, { name }), await extract(name, text));
    }
  }
  const text = '<meta http-equiv=Content-Type content="text/html; charset=windows-1251"><p>Жук';
  const bytes = encodeText({ text, encoding: "windows-1251" });
  assert.equal((await extractDocument(bytes, { name: "a.htm" })).sections[0].text, "Жук");
});

Deno.test("docx has headings by style, accepted changes, notes, and each text box once", async () => {
  const box = paragraph(run("Box"));
  const docx = createDocx(
    paragraph(`<w:bookmarkStart w:name="_Toc1"/>${run("Te")}${run("a")}`, "Custom") +
      paragraph(
        `${run("Kept &amp; ")}<w:del>${run("no")}</w:del><w:ins>${run("new")}</w:ins>` +
          `${
            run("no", "<w:vanish/>")
          }<w:r><w:instrText>PAGE</w:instrText><w:footnoteReference w:id="2"/></w:r>`,
      ) +
      `<w:tbl><w:tr><w:tc>${paragraph(run("a"))}</w:tc><w:tc>${
        paragraph(run("b"))
      }</w:tc></w:tr></w:tbl>` +
      paragraph(`<w:r><mc:Choice>${box}</mc:Choice><mc:Fallback>${box}</mc:Fallback></w:r>`),
  );
  assert.deepEqual(await extractDocument(docx, { name: "a.docx" }), {
    title: "Tea",
    sections: [{ heading: "Tea", anchor: "_Toc1", text: "Kept & new\nA note\na\tb\nBox" }],
  });
  await assert.rejects(extractDocument(createDocx(" ".repeat(2e6)), { maxBytes: 1e6 }), {
    reason: "too-large",
  });
});

Deno.test("a corrupted docx gives its text or a DocumentError", async () => {
  const docx = createDocx(paragraph(run("Tea")));
  await fc.assert(fc.asyncProperty(fc.nat(docx.length - 1), fc.nat(255), async (offset, byte) => {
    const result = await extractDocument(docx.with(offset, byte), { name: "a.docx" }).catch((
      error,
    ) => error);
    if (!(result instanceof DocumentError)) assert.deepEqual(result.sections, [{ text: "Tea" }]);
  }));
});

Deno.test("a directory is read and searched, and each skipped file is reported", async () => {
  const pages = [
    { type: "heading", text: "Black" },
    { type: "pageBreak" },
    { type: "paragraph", text: "oolong" },
  ];
  using dir = createTempDirectory({
    "a.md": MARKDOWN,
    "b/c.docx": createDocx(paragraph(run("Green"), "berschrift1") + paragraph(run("An oolong"))),
    "b/~$c.docx": "\x03owner",
    "d.pdf": await renderPdf(pages),
    "e.html": "<p class=oolong>none",
    "f.csv": "name\noolong,2",
    "g.docx": createDocx("").slice(0, 200),
    "h.pdf": await renderPdf(pages, { password: "x" }),
    "i.html": "<div>".repeat(5000),
    "j.png": "",
  });
  const skipped = [];
  const onSkipped = ({ path, reason }) => skipped.push(`${path} ${reason}`);
  const expectedSkips = ["g.docx damaged", "h.pdf locked", "i.html too-large"];
  const documents = await Array.fromAsync(readDocuments(dir.path, { onSkipped }));
  assert.deepEqual(documents.map(({ path }) => path), [
    "a.md",
    "b/c.docx",
    "d.pdf",
    "e.html",
    "f.csv",
  ]);
  assert.deepEqual(skipped.splice(0), expectedSkips);
  for (const round of ["fresh", "from the index"]) {
    const hits = await searchDirectory(dir.path, "oolong", {
      onSkipped,
      indexPath: dir.join(".index"),
    });
    assert.deepEqual(
      hits.map((
        { path, line, page, heading, snippet },
      ) => [path, line ?? page, heading, snippet.text]).sort(),
      [
        ["a.md", 16, "Café time", "one two oolong Note"],
        ["b/c.docx", undefined, "Green", "An oolong"],
        ["d.pdf", 2, "Black", "oolong"],
        ["f.csv", 2, undefined, "name oolong,2"],
      ],
      round,
    );
    assert.deepEqual(skipped.splice(0).sort(), expectedSkips, round);
  }
  await assert.rejects(searchDirectory(dir.path, "a", { limt: 1 }), { code: "ERR_UNKNOWN_OPTION" });
});

Deno.test("a file has one stamp on every runtime", () => {
  const info = { size: 1, ino: 2, mtime: new Date(5427) };
  const stamps = [5000, 5427].map((time) =>
    createStamp({ ...info, ctime: new Date(time) }, "utf-8")
  );
  assert.equal(stamps[0], stamps[1]);
});
