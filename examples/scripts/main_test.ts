import assert from "node:assert/strict";
import { getDenoArguments, runCommand } from "../../_testing/process.ts";
import { testWith } from "../../_testing/requirements.ts";
import { checkWithQpdf, extractText, fonts } from "../../pdf/_testing/readers.ts";

testWith(fonts, "every script on the page can be searched", async () => {
  const args = getDenoArguments(`${import.meta.dirname}/main.ts`, ["--allow-read"]);
  const text = await extractText(
    await checkWithQpdf((await runCommand(Deno.execPath(), args)).bytes),
    [],
  );
  const words = [
    "l’office",
    "miễn phí",
    "δωρεάν",
    "вода",
    "يفتح المتجر",
    "שָׁלוֹם",
    "विद्यार्थियों",
    "น้ำดื่ม",
    "領収書",
    "가게는",
  ];
  for (const word of words) assert.ok(text.includes(word), word);
});
