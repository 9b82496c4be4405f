import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { createTempDirectory } from "../../_testing/files.ts";
import { runForOutput } from "../../_testing/process.ts";
import { corpus, requireProgram, testWith } from "../../_testing/requirements.ts";
import { emoji } from "../../pdf/_testing/fonts.ts";
import { createPng } from "../../pdf/_testing/images.ts";
import {
  checkWithQpdf,
  extractPageTexts,
  extractText,
  extractWords,
  fonts,
  readers,
  readStructure,
  runReader,
} from "../../pdf/_testing/readers.ts";
import { plinth } from "../mod.ts";

/** Converts the first of `files`. */
async function convert(files, ...args) {
  using dir = createTempDirectory(files);
  const out = dir.join("out.pdf");
  const { code, stderr } = await plinth.run([
    "pdf",
    dir.join(Object.keys(files)[0]),
    "--out",
    out,
    ...args,
  ]);
  assert.equal(code, 0, stderr);
  const pdf = await checkWithQpdf(Deno.readFileSync(out));
  return { pdf, stderr, text: (await extractText(pdf)).replace(/\s*1 \/ 1$/, "") };
}
const readInfo = async ({ pdf }) => (await runReader(pdf, "pdfinfo", "@")).stdout;

testWith(readers, "front matter gives the metadata, and --dialect plain shows it", async () => {
  const files = {
    "a.md": "---\ntitle: 'Té: 1'\nauthor: [Ann, {name: Bo}]\nlang: de_CH\n---\n# <b>H</b>",
  };
  const github = await convert(files);
  assert.deepEqual([github.text, github.stderr], ["H", ""]);
  assert.match(await readInfo(github), /Title: +Té: 1\nAuthor: +Ann, Bo\n/);
  const readLanguage = async ({ pdf }) =>
    (await readStructure(pdf)).objects.find((one) => one["/Lang"])["/Lang"];
  assert.equal(await readLanguage(github), "u:de-CH");
  assert.equal(await readLanguage(await convert(files, "--language", "fr")), "u:fr");
  assert.match((await convert(files, "--dialect", "plain")).text, /^title:.*<b>H<\/b>$/s);
  const broken = await convert({ "a.md": "---\ntitle: a: b\n---\n# H" });
  assert.match(broken.stderr, /^Not used: the front matter "title: a: b": .+\n$/);
  assert.match(await readInfo(broken), /Title: +H\n/);
});

testWith(readers, "a path from the root counts from the repository's", async () => {
  const files = { "r/docs/a.md": "![x](/assets/p%20q.png)", "r/assets/p q.png": createPng(5, 5) };
  const decoy = { "r/.git/HEAD": "", "r/docs/assets/p q.png": createPng(7, 7) };
  const { pdf } = await convert({ ...files, ...decoy });
  assert.match((await runReader(pdf, "pdfimages", "-list", "@")).stdout, /image +5 +5/);
  using dir = createTempDirectory(files);
  const { stderr } = await plinth.run(["pdf", dir.join("r/docs/a.md"), "--root", dir.path]);
  assert.equal(stderr, "");
});

testWith(fonts, "all that is not shown is accounted for, a line for each cause", async () => {
  const badges = [1, 2, 3].map((n) => `![](https://badges.invalid/${n}.svg)`).join(" ");
  const { text, stderr } = await convert({
    "a.md":
      `${badges}\n\n![](f.svg) ![w](w.webp) [doc](b.md) \u{f1234} <!-- secret -->\n\n[^n]: unused`,
    "f.svg":
      '<svg width="60" height="20"><text y="15">箱</text><rect width="1" height="1" filter="blur(1px)"/></svg>',
    "w.webp": "RIFF\0\0\0\0WEBP",
  });
  assert.deepEqual(text.split("\n").map((line) => line.trim()).sort(), ["[w] doc ❑", "箱"]);
  const lines = [
    /^Not shown: 3 images, ".*1.svg" and 2 more: URLs are not fetched/,
    /^Not drawn: filters, in "f.svg"$/,
    /^Not shown: the image "w.webp": it is a WebP file/,
    /^Left out: the footnote "\[\^n\]"/,
    /^Not linked: the target "b.md"/,
    /^Not drawn: the character U\+F1234/,
    /^$/,
  ];
  assert.equal(stderr.split("\n").length, lines.length, stderr);
  stderr.split("\n").forEach((line, i) => assert.match(line, lines[i]));
});

testWith(
  readers,
  "--toc follows the title and its introduction, and --columns end level",
  async () => {
    const { pdf } = await convert({ "a.md": "# T\n\nintro\n\n## A\n\n### B\n\nb" }, "--toc");
    assert.match(
      (await extractPageTexts(pdf, ["-layout"]))[0],
      /^T\s+intro\s+Contents\s+A +1\s+B +1\s+A\s+B\s+b/,
    );
    const [a, b] = await extractWords((await convert({ "a.md": "a\n\nb" }, "--columns", "2")).pdf);
    assert.ok(a.top === b.top && b.left > 297);
    assert.equal((await plinth.run(["pdf", "a.md", "--columns", "0"])).code, 2);
    assert.equal(
      (await plinth.run(["pdf", "-", "-o-", "--format=text", "--toc"], { stdin: "a" })).code,
      2,
    );
  },
);

testWith(
  [...fonts, emoji, corpus, requireProgram("cmark-gfm")],
  "real files show every word that GitHub's parser finds",
  async () => {
    const directory = `${Deno.env.get("PLINTH_CORPUS")}/markdown`;
    for (const name of readdirSync(directory)) {
      const source = Deno.readTextFileSync(`${directory}/${name}`);
      const { text } = await convert({ [name]: source });
      const html = await runForOutput("cmark-gfm", ["--unsafe", "-e", "table"], {
        // GitHub would take the body of an admonition for code.
        stdin: source.replace(/^---\n.*?\n---\n/s, "")
          .replace(/^!!! .*((?:\n(?: {4}.*)?$)+)/gm, (_, body) => body.replace(/^ {4}/gm, "")),
      });
      const words = html.replace(/<!--.*?-->|<.*?>|&\w+;|:\w+:/gs, " ").toLowerCase().match(
        /[a-z]{3,}|[가-힣一-鿿]+/g,
      );
      const shown = text.replace(/^\d+ \/ \d+$|\s/gm, "").toLowerCase();
      assert.deepEqual(words.filter((word) => !shown.includes(word)), [], name);
      assert.doesNotMatch(text, /<img|<div|<!--|\[!NOTE\]|^title:/m, name);
    }
  },
);

testWith(
  [...fonts, emoji],
  "the page of the README is shown whole, with nothing to report",
  async () => {
    const directory = `${import.meta.dirname}/../../pdf/markdown/testdata`;
    const { pdf, text, stderr } = await convert(Object.fromEntries(
      ["steep.md", "logo.svg", "steps.svg"].map((
        name,
      ) => [name, Deno.readFileSync(`${directory}/${name}`)]),
    ));
    assert.deepEqual([stderr, (await extractPageTexts(pdf)).length], ["", 1]);
    assert.match(text, /Boil\s.*Soft water is best/s);
    assert.match((await runReader(pdf, "pdffonts", "@")).stdout, /\+DejaVuSansMono /);
  },
);

Deno.test("an image outside the root is not read, and is reported", async () => {
  const svg = '<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"/>';
  using dir = createTempDirectory({
    "private/a.svg": svg,
    "repo/.git/HEAD": "",
    "repo/b.svg": svg,
    "repo/docs/a.md": "",
  });
  Deno.symlinkSync(dir.join("private/a.svg"), dir.join("repo/link.svg"));
  async function convert(source, ...flags) {
    const path = dir.join("repo/docs/a.md");
    Deno.writeTextFileSync(path, `![image](${source})`);
    return (await plinth.run(["pdf", path, ...flags])).stderr;
  }
  const outside = [
    "../../private/a.svg",
    "..%2F..%2Fprivate/a.svg",
    dir.join("private/a.svg"),
    "../link.svg",
  ];
  for (const source of outside) assert.match(await convert(source), /outside .* --root/, source);
  for (const source of ["../b.svg", "/b.svg"]) assert.equal(await convert(source), "", source);
  assert.equal(await convert(outside[0], "--root", dir.path), "");
  Deno.removeSync(dir.join("repo/.git"), { recursive: true });
  assert.match(await convert("../b.svg"), /outside/);
});
