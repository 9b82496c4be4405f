import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { createTempDirectory } from "../../../_testing/files.ts";
import { getDenoArguments, runCommand } from "../../../_testing/process.ts";
import { testWith } from "../../../_testing/requirements.ts";
import { emoji, getNotoPath, RARE_FILES } from "../../_testing/fonts.ts";
import {
  extractCharacters,
  extractText,
  FONT_FILES,
  fonts,
  runReader,
} from "../../_testing/readers.ts";
import { renderPdf, systemFonts } from "../../mod.ts";
import { groupFiles, listSystemDirectories } from "./_font_directories.ts";
import { rankFaces } from "./_preferences.ts";

const listNames = (fonts) => fonts.map((font) => font.name ?? font);
const chosen = async (text, options?) => listNames((await systemFonts(text, options)).regular);

testWith([...fonts, emoji], "each script gets its font, embedded, with its real bold", async () => {
  const text = "Ship Ж हिन्दी ไทย ছেলে தமிழ் 箱 🚀 ✓";
  const blocks = [{ type: "paragraph", text }, { type: "heading", text }];
  const pdf = await renderPdf(blocks, { font: await systemFonts(text) });
  assert.equal((await extractText(pdf)).replace(/\s+/g, " "), `${text} ${text}`);
  const { stdout } = await runReader(pdf, "pdffonts", "@");
  for (const name of ["", "Devanagari", "Thai", "Bengali", "Tamil", "CJKsc"]) {
    for (const style of ["Regular", "Bold"]) {
      assert.match(stdout, RegExp(`\\+NotoSans${name}-${style}`));
    }
  }
  assert.match(stdout, /Type 3/);
  assert.doesNotMatch(stdout, /Helvetica/);
});

testWith(fonts, "ideographs get the face of their specified or detected language", async () => {
  for (
    const [text, language, face] of [
      ["这是一个简单的说明，请直接关门。", undefined, "sc"],
      ["這是一個簡單的說明", undefined, "tc"],
      ["領収書", undefined, "jp"],
      ["直接です", "en", "jp"],
      ["한국어 漢字", undefined, "kr"],
      ["直", "ja", "jp"],
      ["直", "zh-TW", "tc"],
      ["直", "zh-HK", "hk"],
    ]
  ) {
    assert.deepEqual(await chosen(text, { language }), [
      "NotoSans-Regular",
      `NotoSansCJK${face}-Regular`,
    ]);
  }
  await assert.rejects(systemFonts("a", { language: "not a tag" }), /`language` .*"not a tag"/);
});

testWith(
  fonts,
  "punctuation uses the adjacent font, and Urdu and code get their own fonts",
  async () => {
    const text = "هل هذا صحيح؟";
    const pdf = await renderPdf([{ type: "paragraph", text }], { font: await systemFonts(text) });
    for (const { text, font } of await extractCharacters(pdf)) {
      if (text !== " ") {
        assert.match(font, /Arabic/);
      }
    }
    assert.match((await chosen("لینڈ", { language: "ur" }))[1], /Nastaliq/);
    assert.deepEqual(await chosen("├─ 箱", { monospace: true }), [
      "DejaVuSansMono",
      "NotoSansMonoCJKsc-Regular",
    ]);
  },
);

testWith(
  fonts,
  "only usable fonts in the specified directories match, and Helvetica is the last fallback",
  async () => {
    const restricted = Buffer.from(Deno.readFileSync(getNotoPath("SansThai")));
    restricted.writeUInt16BE(2, restricted.readUInt32BE(restricted.indexOf("OS/2") + 8) + 8);
    using dir = createTempDirectory({
      "none/readme.txt": "",
      "some/empty.ttf": "",
      "some/cut.ttf": Deno.readFileSync(FONT_FILES.noto).subarray(0, 90_000),
      "some/thai.ttf": restricted,
      "some/deep/HEBREW.TTF": Deno.readFileSync(FONT_FILES.hebrew),
      "web/outfit.woff2": Deno.readFileSync(RARE_FILES.thinByDefault),
    });
    const within = (name, more = {}) => chosen("a ש ก", { folders: [dir.join(name)], ...more });
    assert.deepEqual(await within("none"), ["Helvetica"]);
    assert.deepEqual(await within("some"), ["Helvetica", "NotoSansHebrew-Regular"]);
    assert.deepEqual(await within("web"), ["Outfit-Regular"]);
    assert.deepEqual(await within("web", { monospace: true }), ["Courier", "Outfit-Regular"]);
    await assert.rejects(within("nowhere"), /Cannot look for fonts in .*nowhere/);
  },
);

testWith(fonts, "systemFonts() needs only read permission, and its error says so", async () => {
  const mod = new URL("../../mod.ts", import.meta.url);
  using dir = createTempDirectory({
    "main.ts": `import { systemFonts } from "${mod}";
      console.log((await systemFonts("ပေး")).regular.at(-1).name);`,
  });
  const runWith = (flags) =>
    runCommand(Deno.execPath(), getDenoArguments(dir.join("main.ts"), flags));
  assert.equal(
    (await runWith(["--allow-read=/usr/share/fonts"])).stdout,
    "NotoSansMyanmar-Regular\n",
  );
  assert.match((await runWith([])).stderr, /--allow-read/);
});

Deno.test("macOS and Windows have their font directories and family rankings", () => {
  const environment = { HOME: "/Users/a", LOCALAPPDATA: "C:/Users/a/AppData/Local" };
  assert.ok(
    listSystemDirectories("darwin", (name) => environment[name]).includes("/Users/a/Library/Fonts"),
  );
  assert.deepEqual(listSystemDirectories("windows", () => undefined), ["C:/Windows/Fonts"]);
  const best = (families, query) =>
    rankFaces(
      families.split(",").map((family) => ({
        family,
        ...{ weight: 400, width: 5, italic: false },
        ...{ monospace: /Menlo|Consolas/.test(family), color: /Emoji/.test(family) },
      })),
      { monospace: false, hanStyle: "Hans", ...query },
    )[0].family;
  const windows = "Arial,Comic Sans MS,Consolas,Malgun Gothic,Microsoft JhengHei,Microsoft YaHei," +
    "Segoe UI,Segoe UI Emoji,Yu Gothic";
  const mac =
    ".SF NS,Apple Color Emoji,Apple SD Gothic Neo,Geeza Pro,Helvetica Neue,Hiragino Sans," +
    "Hiragino Sans GB,LastResort,Menlo,PingFang TC";
  for (
    const [query, ...expected] of [
      [{ script: "Latin" }, "Segoe UI", "Helvetica Neue"],
      [{ script: "Latin", monospace: true }, "Consolas", "Menlo"],
      [{ script: "Han" }, "Microsoft YaHei", "Hiragino Sans GB"],
      [{ script: "Han", hanStyle: "Hant" }, "Microsoft JhengHei", "PingFang TC"],
      [{ script: "Han", hanStyle: "Jpan" }, "Yu Gothic", "Hiragino Sans"],
      [{ script: "Hangul" }, "Malgun Gothic", "Apple SD Gothic Neo"],
      [{ script: "Arabic" }, "Segoe UI", "Geeza Pro"],
      [{ script: "Emoji" }, "Segoe UI Emoji", "Apple Color Emoji"],
    ]
  ) assert.deepEqual([best(windows, query), best(mac, query)], expected);
  assert.deepEqual(groupFiles(["Arial Bold.ttf", "Arial Narrow.ttf", "Arial.ttf", "arialbd.ttf"]), [
    { plain: ["Arial.ttf"], styled: ["Arial Bold.ttf"] },
    { plain: ["arialbd.ttf"], styled: [] },
  ]);
});
