import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { createTempDirectory, getCorpusPath } from "../../_testing/files.ts";
import { corpus, testWith } from "../../_testing/requirements.ts";
import { readSample } from "../../pdf/_testing/fixtures.ts";
import { assertConform, veraPdf } from "../../pdf/_testing/validators.ts";
import { createPng } from "../../pdf/_testing/images.ts";
import { fonts, readStructure } from "../../pdf/_testing/readers.ts";
import { plinth } from "../mod.ts";

const CARELESS = `## Start

#### Deep

![](tea_pot-2.png) and ![](chart.svg) <span lang="de">Tee</span> \u{f0001}

![ ](tea_pot-2.png)

| | |
|-|-|
| \`a\` |
`;

testWith(
  [...fonts, corpus, veraPdf.missing],
  "any Markdown or text becomes PDF/A and PDF/UA",
  async () => {
    using dir = createTempDirectory({
      "careless.md": CARELESS,
      "tea_pot-2.png": createPng(4, 4),
      "chart.svg":
        '<svg xmlns="http://www.w3.org/2000/svg" width="90" height="20"><text y="15">≥ 5 €</text></svg>',
      "plain.txt": "Чай\n\tзелёный",
    });
    const samples = readdirSync(getCorpusPath("markdown")).map((name) =>
      getCorpusPath("markdown", name)
    );
    const files = {};
    const accounts = [];
    for (const path of [dir.join("careless.md"), dir.join("plain.txt"), ...samples]) {
      const out = dir.join("out.pdf");
      const { code, stderr } = await plinth.run([
        "pdf",
        path,
        "--archive",
        "--accessible",
        "-o",
        out,
      ]);
      assert.equal(code, 0, stderr);
      files[path] = Deno.readFileSync(out);
      accounts.push(stderr);
    }
    await assertConform(files, "ua1", "3u");
    for (
      const line of [
        /Assumed: the title "careless.md"/,
        /Assumed: the language "en"/,
        /Described by its name: 2 images, "tea_pot-2.png", "chart.svg"/,
        /Tagged at a higher level: 2 headings, "Start", "Deep"/,
      ]
    ) assert.match(accounts[0], line);
    assert.match(accounts[1], /the language "ru"/);
    const { objects } = await readStructure(files[dir.join("careless.md")]);
    const all = (key) => objects.flatMap((object) => object[key] ?? []).sort();
    assert.deepEqual(all("/Alt"), ["u:chart", "u:tea pot 2", "u:tea pot 2"]);
    assert.deepEqual(all("/Lang"), ["u:de", "u:en"]);
  },
);

testWith(fonts, "nothing is assumed that was given", async () => {
  using dir = createTempDirectory({ "a.md": "Tee" });
  const words = ["pdf", dir.join("a.md"), "--accessible", "--title", "Tee", "--language", "de"];
  const { code, stderr } = await plinth.run(words);
  assert.deepEqual([code, stderr], [0, ""]);
});

testWith(
  [...fonts, corpus, veraPdf.missing],
  "stamp keeps a file valid, and --encrypt is refused",
  async () => {
    using dir = createTempDirectory({
      "own.md": "# Tea",
      "legacy.pdf": readSample("pypdf-crazyones-pdfa"),
      "invoice.pdf": readSample("zugferd-EN16931_Einfach"),
      "mark.svg":
        '<svg xmlns="http://www.w3.org/2000/svg" width="90" height="20"><text y="15" fill="red">Paid</text></svg>',
    });
    await plinth.run(["pdf", dir.join("own.md"), "--archive", "--accessible"]);
    const files = {};
    for (const name of ["own", "legacy", "invoice"]) {
      const path = dir.join(`${name}.pdf`);
      for (
        const flags of [["--text", "PAID", "--color", "red"], ["--image", dir.join("mark.svg")]]
      ) {
        assert.equal((await plinth.run(["pdf", "stamp", path, ...flags, "-i"])).stderr, "");
      }
      files[name] = Deno.readFileSync(path);
    }
    await Promise.all([
      assertConform({ own: files.own }, "ua1"),
      assertConform({ legacy: files.legacy }, "1b"),
      assertConform({ own: files.own, invoice: files.invoice }, "3b"),
    ]);
    const args = ["pdf", "merge", dir.join("own.pdf"), "--encrypt", "-o", dir.join("locked.pdf")];
    const options = { env: { PLINTH_PASSPHRASE: "tea" } };
    assert.match(
      (await plinth.run(args, options)).stderr,
      /must not be encrypted.*--drop-conformance/,
    );
    assert.equal((await plinth.run([...args, "--drop-conformance"], options)).code, 0);
  },
);
