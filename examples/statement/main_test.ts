import assert from "node:assert/strict";
import { getDenoArguments, runCommand } from "../../_testing/process.ts";
import { testWith } from "../../_testing/requirements.ts";
import { checkWithQpdf, extractPageTexts, fonts } from "../../pdf/_testing/readers.ts";
import { assertConform, veraPdf } from "../../pdf/_testing/validators.ts";

testWith([...fonts, veraPdf.missing], "the statement conforms, and repeats its total", async () => {
  const { bytes, stderr } = await runCommand(
    Deno.execPath(),
    getDenoArguments(`${import.meta.dirname}/main.ts`, ["--allow-read"]),
  );
  assert.equal(stderr, "");
  const pages = await extractPageTexts(await checkWithQpdf(bytes));
  assert.deepEqual(pages.map((text) => text.includes("Quay Street")), [true, false]);
  for (const text of pages) assert.match(text, /Total €835\.77 €3,246\.27/);
  await assertConform({ bytes }, "3u", "ua1");
});
