import assert from "node:assert/strict";
import { getDenoArguments, runCommand } from "../../_testing/process.ts";
import { testWith } from "../../_testing/requirements.ts";
import { assertConform, veraPdf } from "../../pdf/_testing/validators.ts";
import {
  checkWithQpdf,
  extractText,
  fonts,
  readers,
  runReader,
} from "../../pdf/_testing/readers.ts";

const invoice = (...flags) =>
  runCommand(Deno.execPath(), getDenoArguments(`${import.meta.dirname}/main.ts`, flags));
const SUMS = /Delivery to Łódź 1 €14.50.*Total €591.88/s;

testWith(
  [...fonts, veraPdf.missing],
  "the invoice is PDF/A-3, and its XML has its total",
  async () => {
    const { bytes, stderr } = await invoice("--allow-read");
    assert.equal(stderr, "");
    assert.match(await extractText(await checkWithQpdf(bytes)), SUMS);
    await assertConform({ bytes }, "3u");
    const { stdout } = await runReader(bytes, "qpdf", "--show-attachment=factur-x.xml", "@");
    assert.match(stdout, /<ram:DuePayableAmount>591.88</);
  },
);

testWith(readers, "with no permission it is a plain invoice, and says so", async () => {
  const { bytes, stderr } = await invoice();
  assert.match(await extractText(await checkWithQpdf(bytes)), SUMS);
  assert.match(stderr, /plain PDF/);
});
