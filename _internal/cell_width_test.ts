import assert from "node:assert/strict";
import { eastAsianWidth } from "get-east-asian-width";
import { getTextWidth } from "./cell_width.ts";

Deno.test("every visible character is as wide as get-east-asian-width says", () => {
  const wrong = [];
  for (let code = 0; code < 0x40000; code++) {
    const char = String.fromCodePoint(code);
    if (/[\p{C}\p{Mn}\p{Me}\p{Regional_Indicator}\u1160-\u11FF]/u.test(char)) continue;
    if (getTextWidth(char) !== eastAsianWidth(code)) wrong.push(code.toString(16));
  }
  assert.deepEqual(wrong, []);
});
