import assert from "node:assert/strict";
import { createTempDirectory } from "../../../_testing/files.ts";
import { runForOutput } from "../../../_testing/process.ts";
import { PYTHON, testWith } from "../../../_testing/requirements.ts";
import { fontTools } from "../../_testing/fonts.ts";
import { FONT_FILES, fonts } from "../../_testing/readers.ts";
import { openFontFile } from "../file/_font_file.ts";
import { readAdvance } from "../file/_sfnt.ts";
import { inlineSubroutines } from "./_charstring.ts";
import { subsetCff } from "./_cff.ts";

/** Prints the glyphs whose outline or width in the subset is not as it should be. */
const DIFFERENCES = `
import json, sys
from fontTools.cffLib import CFFFontSet
from fontTools.pens.recordingPen import RecordingPen
from fontTools.ttLib import TTFont
whole = TTFont(sys.argv[1], fontNumber=0)["CFF "].cff[0]
fonts = CFFFontSet()
fonts.decompile(open(sys.argv[2], "rb"), None)
def drawn(font, id):
    pen, glyph = RecordingPen(), font.CharStrings[font.charset[id]]
    glyph.draw(pen)
    return pen.value, glyph.width
wanted = json.loads(sys.argv[3])
print([id for i, (id, width) in enumerate(wanted) if drawn(fonts[0], i + 1) != (drawn(whole, id)[0], width)])`;

testWith([...fonts, fontTools], "a CFF subset keeps every outline, at any width", async () => {
  for (const [file, count, step] of [[FONT_FILES.cff, 800, 1], [FONT_FILES.cjk, 500, 131]]) {
    const { tables } = await openFontFile(Deno.readFileSync(file), 0);
    const glyphs = Array.from({ length: count }, (_, i) => (
      {
        id: i * step,
        text: "",
        width: i % 2 ? readAdvance(tables, i * step) : i + 0.5 * (i % 4 / 2),
      }
    ));
    const subset = subsetCff(
      tables.get("CFF "),
      glyphs,
      ({ id, width }) => id >= 0 && width === readAdvance(tables, id) ? undefined : width,
    );
    using dir = createTempDirectory({ subset });
    const requested = JSON.stringify(glyphs.map(({ id, width }) => [id, width]));
    const found = await runForOutput(PYTHON, [
      "-c",
      DIFFERENCES,
      file,
      dir.join("subset"),
      requested,
    ]);
    assert.equal(found.trim(), "[]");
  }
});

Deno.test("recursive or exponentially expanding subroutines are rejected", () => {
  const call = (number) => [32 + number, 10];
  const endless = { length: 1, at: () => Uint8Array.from(call(0)) };
  assert.throws(() => inlineSubroutines(endless.at(), endless, endless), /nested too deep/);
  const many = {
    length: 9,
    at: (i) => Uint8Array.from(i < 8 ? Array(50).fill(call(i + 1)).flat() : [11]),
  };
  assert.throws(() => inlineSubroutines(many.at(0), many, many), /too long/);
});
