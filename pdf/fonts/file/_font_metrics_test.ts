import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { testWith } from "../../../_testing/requirements.ts";
import { FONT_FILES, fonts } from "../../_testing/readers.ts";
import { openFontFile, openForHarfBuzz } from "./_font_file.ts";

const POINTS = [0x20, 0x41, 0x416, 0x627, 0x995, 0x2192, 0x4e00, 0xfffd, 0x1f680];

function summarizeFont({ metrics, tables, color }) {
  const { postscriptName, unitsPerEm, ascent, descent, capHeight, bbox, head } = metrics;
  return [
    [postscriptName, unitsPerEm, ascent, descent, capHeight || 0, metrics["OS/2"].usWeightClass],
    [bbox.minX, bbox.minY, bbox.maxX, bbox.maxY, head.macStyle.bold, head.macStyle.italic],
    [color, [...tables.keys()], POINTS.map((point) => metrics.hasGlyphForCodePoint(point))],
  ];
}

testWith(
  fonts,
  "a font that is opened without fontkit has the metrics that fontkit reads",
  async () => {
    const installed = readdirSync("/usr/share/fonts", { recursive: true })
      .filter((name) => /(Regular|Mono.*|Emoji)\.[ot]tf$/.test(name))
      .map((name) => [`/usr/share/fonts/${name}`, 0]);
    let count = 0;
    for (const [path, index] of [...installed, [FONT_FILES.cjk, 2]]) {
      const bytes = Deno.readFileSync(path);
      const lean = openForHarfBuzz(bytes, index);
      if (lean === undefined) continue;
      assert.deepEqual(summarizeFont(lean), summarizeFont(await openFontFile(bytes, index)), path);
      assert.equal(openForHarfBuzz(bytes.subarray(0, bytes.length >> 1), index), undefined);
      count++;
    }
    assert.ok(count > 50, `${count}`);
  },
);
