import assert from "node:assert/strict";
import { join } from "node:path";
import { openPdf, renderPdf } from "@plinth/std/pdf";
import { encodeText } from "../../_internal/text.ts";
import { createTempDirectory } from "../../_testing/files.ts";
import { getDenoArguments, runForOutput } from "../../_testing/process.ts";
import { requireProgram, testWith, unix } from "../../_testing/requirements.ts";
import { openTerminal } from "../../_testing/terminal.ts";
import { plinth } from "../app.ts";

const NOTES = {
  "a.txt": "A shock wave\nin the nozzle",
  "deep/b.md": "# Waves\n\nWave after wave",
  "README": "nozzle",
};

const search = (dir, ...args) => plinth.run(["search", dir.path, ...args]);

async function hits(dir, ...args) {
  const { code, stdout, stderr } = await search(dir, "--json", ...args);
  assert.equal(code, 0, stderr);
  return JSON.parse(stdout);
}
const paths = async (dir, ...args) => (await hits(dir, ...args)).map(({ path }) => path);

Deno.test("search ranks the files and marks the matches", async () => {
  using dir = createTempDirectory({
    ...NOTES,
    "c.xyz": "wave",
    ".git/d.md": "wave",
    "node_modules/e.md": "wave",
  });
  assert.match(
    (await search(dir, "wave")).stdout,
    /^deep\/b.md(:\d.*?)? {2}[\d.]+\n {2}\[Wave\] after \[wave\]\na.txt.*\n.*\[wave\] in.*\n$/,
  );
  assert.deepEqual(await paths(dir, "wave", "--limit", "1"), ["deep/b.md"]);
  assert.deepEqual(await paths(dir, "wave", "nozzle", "--all"), ["a.txt"]);
  assert.deepEqual(await paths(dir, "noz", "--prefix"), ["README", "a.txt"]);
  assert.deepEqual(await paths(dir, "shokc", "--fuzzy"), ["a.txt"]);
  assert.deepEqual(await paths(dir, "wave", "--ext", ".XYZ,csv"), ["c.xyz"]);
  assert.deepEqual(await paths({ path: dir.join("c.xyz") }, "wave"), ["c.xyz"]);
  const deep = { path: dir.join("deep") };
  assert.deepEqual(await search(deep, "elk"), {
    code: 0,
    stdout: "",
    stderr: "No file matches.\n",
  });
});

Deno.test("the query has exclusions, prefixes and fields", async () => {
  using dir = createTempDirectory({ "jwt.md": "auth by jwt", "session.md": "auth by cookies" });
  assert.deepEqual(await paths(dir, "auth -jwt"), ["session.md"]);
  assert.deepEqual(await paths(dir, "name:jwt"), ["jwt.md"]);
  assert.match((await search(dir, "cook*")).stdout, /\[cookies\]/);
});

Deno.test("a file too large to index is searched whole, in any encoding", async () => {
  const getText = (lineCount) => {
    const filler = `plain line${" ".repeat(190)}\r\n`.repeat(lineCount);
    return `start\r\n${filler}${filler}a rare café\r\n${filler}finale`;
  };
  using dir = createTempDirectory({
    "a.log": getText(15_000),
    "b.log": encodeText({ text: getText(8000), encoding: "utf-16le", bom: true }),
    "c.log": getText(1000),
  });
  const getLines = async (...query) =>
    (await hits(dir, ...query)).map(({ path, line }) => `${path}:${line}`).sort();
  const expected = ["a.log:30002", "b.log:16002", "c.log:2002"];
  assert.deepEqual(await getLines('"rare cafe"', "--index", dir.join(".index")), expected);
  assert.equal((await getLines("start fina*", "--all")).length, 3);
  assert.deepEqual(await getLines("start -finale"), []);
  assert.deepEqual(await getLines("start elk", "--all"), []);
});

testWith([unix], "--index is readable by its owner only", async () => {
  using dir = createTempDirectory(NOTES);
  for (const round of ["new", "existing"]) {
    await search(dir, "wave", "--index", dir.join(".index"));
    assert.equal(Deno.statSync(dir.join(".index")).mode & 0o777, 0o600, round);
    Deno.chmodSync(dir.join(".index"), 0o644);
  }
});

Deno.test("with no hit, it says what it left out, and which flag changes that", async () => {
  const japanese = [0x93, 0x8c, 0x8b, 0x9e, 0x82, 0xcc];
  using dir = createTempDirectory({
    "a.xyz": "東京",
    "b.xyz": "",
    "c.png": "",
    ".notes/d.md": "東京",
    "short.txt": Uint8Array.from(japanese),
    "long.txt": Uint8Array.from([...japanese, 0x81, 0x41, 0x8d, 0x81, 0x90, 0x85, 0x81, 0x42]),
  });
  for (const round of ["fresh", "from the index"]) {
    const { stderr } = await search(dir, "東京", "--index", dir.join(".index"));
    assert.deepEqual(stderr.trim().split("\n"), [
      "No file matches.",
      "Left out 3 files for the extension (2 .xyz, 1 .png); use --ext xyz",
      "Left out 1 hidden file or directory; use --hidden",
      "Left out 1 file as binary (long.txt); for text that is neither Unicode nor windows-1252, use --encoding",
      "Read 1 file that is not Unicode as windows-1252 (short.txt); for another encoding, use --encoding",
    ], round);
  }
  assert.deepEqual(await paths(dir, "東京", "--hidden"), [".notes/d.md"]);
  assert.deepEqual(await paths(dir, "東京", "--encoding=shift_jis"), ["short.txt", "long.txt"]);
});

Deno.test("names are searched, and a hit has its line", async () => {
  using dir = createTempDirectory({
    "sourdough-recipe.md": "Flour and water",
    "log.txt": `${"filler\r\n".repeat(90)}rye\r\n\r\nrye  sourdough\r\n${
      "filler\r".repeat(90)
    }oats`,
    "東京.txt": "…東\n\n京都の\n図書\n館",
  });
  const locations = async (...query) =>
    (await hits(dir, ...query)).map(({ path, line }) => [path, line]);
  assert.deepEqual(await locations("sourdough"), [
    ["sourdough-recipe.md", undefined],
    ["log.txt", 93],
  ]);
  assert.deepEqual(await locations("sourdough rye", "--all"), [["log.txt", 93]]);
  assert.deepEqual(await locations("oats"), [["log.txt", 184]]);
  assert.deepEqual(await locations("図書館"), [["東京.txt", 4]]);
  assert.deepEqual(await paths(dir, "sourdough-recipe.md", "--all"), ["sourdough-recipe.md"]);
  assert.deepEqual(await paths(dir, "md"), []);
});

Deno.test("a PDF's hit has its page, and a scan or a locked file is named", async () => {
  const pages = await renderPdf([
    { type: "paragraph", text: "Intro" },
    { type: "pageBreak" },
    { type: "paragraph", text: "A super-\nsonic nozzle" },
  ]);
  using dir = createTempDirectory({
    "paper.PDF": pages,
    "scan.pdf": await renderPdf([{ type: "rule" }]),
    "locked.pdf": await (await openPdf(pages)).save({ password: "x" }),
    "broken.pdf": "nozzle",
  });
  for (const round of ["fresh", "from the index"]) {
    const run = await search(dir, "supersonic", "--json", "--index", dir.join(".index"));
    const found = JSON.parse(run.stdout).map(({ path, page, line }) => [path, page, line]);
    assert.deepEqual(found, [["paper.PDF", 2, undefined]], round);
    assert.match(
      run.stderr,
      /broken.pdf: .*\n.*locked.pdf: it needs a password.*\n.*scan.pdf: .*OCR/,
    );
  }
  assert.deepEqual(await paths(dir, "scan"), ["scan.pdf"]);
});

Deno.test("--language stems, and the index follows it", async () => {
  using dir = createTempDirectory({ "a.txt": "Die Häuser" });
  const index = ["--index", dir.join(".index")];
  assert.deepEqual(await paths(dir, "Haus", ...index), []);
  assert.deepEqual(await paths(dir, "Haus", "--language=de", ...index), ["a.txt"]);
  assert.deepEqual(await paths(dir, "Haus", ...index), []);
});

testWith([requireProgram("git")], "--gitignore leaves out what Git does", async () => {
  const names = "a.md A.LOG a.log keep.log build/a.md src/build/a.md src/a.log src/top.md top.md " +
    "src/out/a.md src/out/a.log out/a.md src/#x.md private.md";
  using dir = createTempDirectory({
    ...Object.fromEntries(names.split(" ").map((name) => [name, "wave"])),
    ".gitignore": "\ufeffbuild/\r\n*.log\r\n!keep.log\r\n/top.md\r\nout/\r\n",
    "src/.gitignore": "!out/\n\\#x.md\n",
  });
  await runForOutput("git", ["init", "-q", dir.path]);
  Deno.writeTextFileSync(dir.join(".git/info/exclude"), "private.md");
  const sorted = async (path, ...args) => (await paths({ path }, "wave", "-n99", ...args)).sort();
  for (const path of [dir.path, dir.join("src")]) {
    const kept = await runForOutput("git", [
      "-C",
      path,
      "ls-files",
      "--others",
      "--exclude-standard",
    ]);
    const expected = kept.split("\n").filter((name) => /^(?!.*gitignore)./.test(name));
    assert.deepEqual(await sorted(path, "--gitignore"), expected.sort());
  }
  assert.equal((await sorted(dir.path)).length, 14);
  assert.deepEqual(await sorted(dir.join("build"), "--gitignore"), ["a.md"]);
});

Deno.test("--index sees a rewrite that keeps the size and the time, however soon", async () => {
  using dir = createTempDirectory();
  for (const word of ["wave", "moth", "fern"]) {
    Deno.writeTextFileSync(dir.join("a.txt"), word);
    Deno.utimeSync(dir.join("a.txt"), 1, 1);
    assert.deepEqual(await paths(dir, word, "--index", dir.join(".index")), ["a.txt"]);
  }
});

Deno.test("every encoding gives the same hit, and binary files give none", async () => {
  const text = "The “naïve” café\r\ncosts €3";
  const forms = ["utf-8", "utf-16le", "utf-16be", "utf-32le"]
    .map((encoding) => ({ encoding, bom: true }));
  const files = [...forms, { encoding: "utf-8" }, { encoding: "windows-1252" }].map((form) =>
    encodeText({ text, ...form })
  );
  using dir = createTempDirectory({
    ...Object.fromEntries(files.map((bytes, i) => [`${i}.TXT`, bytes])),
    "padded.txt": `${text}\x1a`,
    "nul.txt": text.replace("costs ", "costs\0 "),
    "nfd.txt": text.normalize("NFD"),
    "colour.log": text.replace("café", "\x1b[32mcafé\x1b[0m"),
    "controls.md": "cafe \x01\x02\x03\x04\x05\x06",
  });
  const found = await hits(dir, "cafe", "--limit", "99");
  assert.equal(found.length, 10);
  for (const { score, snippet } of found) {
    assert.equal(score, found[0].score);
    assert.deepEqual(snippet, { text: "The “naïve” café costs €3", ranges: [[12, 16]] });
  }
});

Deno.test("a stray byte does not corrupt UTF-8, and --encoding names another code page", async () => {
  using dir = createTempDirectory({
    "stray.txt": Uint8Array.of(...new TextEncoder().encode("żółw caf"), 0xe9),
    "polish.txt": encodeText({ text: "żółw", encoding: "windows-1250" }),
  });
  assert.deepEqual(await paths(dir, "zolw cafe", "--all"), ["stray.txt"]);
  assert.deepEqual(await paths(dir, "zolw", "--encoding=cp1250"), ["polish.txt", "stray.txt"]);
});

Deno.test("--index rereads only what changed, and agrees with a fresh search", async () => {
  using dir = createTempDirectory({ ...NOTES, "binary.txt": "\0\0\0x\0" });
  const index = ["--index", dir.join("index")];
  async function update(summary, ...args) {
    const { stdout, stderr } = await search(dir, "wave", "-v", ...index, ...args);
    assert.ok(stderr.includes(summary), stderr);
    assert.equal(stdout, (await search(dir, "wave", "--ext=txt,md", ...args)).stdout);
  }
  Deno.removeSync(dir.join("README"));
  await update("3 read, 0 unchanged, 0 gone");
  const { ino } = Deno.statSync(dir.join("index"));
  await update("0 read, 3 unchanged, 0 gone");
  assert.equal(Deno.statSync(dir.join("index")).ino, ino);
  Deno.writeTextFileSync(dir.join("a.txt"), NOTES["a.txt"].replace("shock", "waves"));
  Deno.utimeSync(dir.join("a.txt"), 2, 2);
  await update("1 read, 2 unchanged, 0 gone");
  Deno.renameSync(dir.join("deep/b.md"), dir.join("c.md"));
  await update("1 read, 2 unchanged, 1 gone");
  await update("3 read, 0 unchanged", "--encoding=windows-1250");
  Deno.truncateSync(dir.join("index"), 300);
  await update("is damaged, so it is built again");
});

for (const version of [1, 2]) {
  Deno.test(`an index file of version ${version} opens, and is brought up to date`, async () => {
    const fixture = join(import.meta.dirname, `testdata/search_index_v${version}.bin`);
    using dir = createTempDirectory({ "new.txt": "wi-fi", ".index": Deno.readFileSync(fixture) });
    const { stdout, stderr } = await search(dir, "wifi", "-v", "--index", dir.join(".index"));
    assert.equal(stderr, "Files: 1 read, 0 unchanged, 2 gone\n");
    assert.match(stdout, /\[wi-fi\]/);
    assert.match(Deno.readTextFileSync(dir.join(".index")), /^plinth search index 2\n/);
  });
}

Deno.test("mistakes are named, and --index never overwrites another file", async () => {
  using dir = createTempDirectory({ ...NOTES, "newer": "plinth search index 3\n" });
  for (
    const [args, code, message] of [
      [["--index", dir.join("a.txt")], 1, /holds something else/],
      [["--index", dir.join("newer")], 1, /a newer Plinth/],
      [["--index", dir.join("deep")], 1, /it is a directory/],
      [["--index", dir.join("no/index")], 1, /no such directory/],
      [["--encoding", "klingon"], 1, /"klingon" is no known encoding/],
      [["--language", "klingon"], 1, /"klingon": there are only arabic/],
      [["--limit", "0"], 2, /1 or more/],
    ]
  ) {
    const result = await search(dir, "wave", ...args);
    assert.match(result.stderr, message);
    assert.equal(result.code, code);
  }
  assert.equal(Deno.readTextFileSync(dir.join("a.txt")), NOTES["a.txt"]);
  assert.match((await search({ path: dir.join("no") }, "x")).stderr, /does not exist/);
});

testWith([unix], "odd files do not stop the search or reach the terminal raw", async () => {
  using dir = createTempDirectory({ "a\x1b.txt": "wave \x07" });
  Deno.symlinkSync(dir.path, dir.join("loop"));
  Deno.symlinkSync("missing", dir.join("broken.md"));
  await runForOutput("sh", ["-c", `echo wave > "$0/$(printf 'caf\\351.txt')"`, dir.path]);
  const { code, stdout, stderr } = await search(dir, "wave");
  assert.equal(code, 0);
  assert.match(stdout, /^a\ufffd.txt.*\n {2}\[wave\] \ufffd\n$/);
  assert.match(stderr, /broken.md: it does not exist\n/);
  assert.match(stderr, /caf\ufffd.txt: its name is not UTF-8/);
  const missed = await search(dir, "elk");
  assert.deepEqual([missed.code, missed.stderr.includes("No file matches")], [1, false]);
});

testWith(
  [requireProgram("tmux")],
  "a terminal gets a progress bar, colour and line numbers",
  async () => {
    using dir = createTempDirectory(NOTES);
    const deno = [
      Deno.execPath(),
      ...getDenoArguments(join(import.meta.dirname, "../mod.ts"), ["-R"]),
    ];
    // The bar is gone before a screen could show it, so one run goes through `script`, as text.
    const line = `${deno.map((word) => `'${word}'`).join(" ")} search . shock`;
    const shell = `${line}; script -qc "${line}" /dev/null | cat -v; echo done; read x`;
    await using terminal = await openTerminal(["sh", "-c", shell], { cwd: dir.path, columns: 200 });
    assert.match(await terminal.waitFor(/done/), /a.txt:1 [^]*Indexing/);
    // deno-lint-ignore no-control-regex
    assert.match(await terminal.screen("-e"), /\x1b\[33mshock\x1b/);
  },
);
