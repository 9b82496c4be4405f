import assert from "node:assert/strict";
import stringWidth from "string-width";
import { assertProperty, fc } from "../../_testing/property.ts";
import { measureWidth } from "./_width.ts";

Deno.test("widths agree with string-width", async () => {
  const words = [
    "a b",
    "Łódź",
    "e\u0301",
    "図書館",
    "ｶﾞ",
    "한글",
    "한".normalize("NFD"),
    "Жук",
    "—",
  ];
  const symbols = ["👍🏽", "👩‍👩‍👧", "🇯🇵 ", "❤️", "1️⃣", "█░⠋", "\x1b[1;32mok\x1b[0m", "©"];
  await assertProperty(fc.array(fc.constantFrom(...words, ...symbols)), (parts) => {
    assert.equal(measureWidth(parts.join("")), stringWidth(parts.join("")));
  });
});
