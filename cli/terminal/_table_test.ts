import assert from "node:assert/strict";
import stringWidth from "string-width";
import { assertProperty, fc } from "../../_testing/property.ts";
import { printable, style } from "./_style.ts";
import { formatTable } from "./_table.ts";
import { command } from "../mod.ts";

async function printed(rows, options, columns) {
  const app = command({ name: "app", run: ({ table }) => table(rows, options) });
  const { stdout, stderr } = await app.run([], { columns });
  return (stdout + stderr).split("\n").slice(0, -1);
}

Deno.test("numbers stand right, also as text, and a row may be short or long", async () => {
  const rows = [
    ["Tea", 4.5, "$1,200.00", "1.2.3"],
    ["緑茶", 120n, "n/a", "10.20.30", new Date(0)],
    [null, -1],
    [],
  ];
  assert.deepEqual(await printed(rows, { header: ["Item", "Amount", "Sum"] }), [
    "Item  Amount        Sum",
    "Tea      4.5  $1,200.00  1.2.3",
    "緑茶     120        n/a  10.20.30  1970-01-01T00:00:00.000Z",
    "          -1",
    "",
  ]);
  assert.deepEqual(await printed([[1, "a"], [10, "bb"]], { align: ["left", "right"] }), [
    "1    a",
    "10  bb",
  ]);
  assert.deepEqual(await printed([]), []);
  assert.match((await printed([{ a: 1 }]))[0], /`row` must be an array of cells/);
});

Deno.test("a window too narrow for the columns gets a list", async () => {
  const rows = [["Green tea", "From Shizuoka", 1200], ["Rooibos", "", 3]];
  assert.deepEqual(await printed(rows, { header: ["Item", "Note", "Sum"] }, 20), [
    "Item: Green tea",
    "Note: From Shizuoka",
    "Sum: 1200",
    "",
    "Item: Rooibos",
    "Sum: 3",
  ]);
});

Deno.test("any table fits, loses no text, and lets no control character through", async () => {
  const pieces = [
    "tea",
    "a/long/path/to/it",
    "図書館",
    "👍🏽",
    "1",
    " ",
    "\n",
    "\r",
    "\t",
    "\x1b[2J",
    "\x9b",
    "\u202E",
    "\x1b[31m",
  ];
  const cell = fc.array(fc.constantFrom(...pieces)).map((parts) => parts.join(""));
  const availableWidth = fc.option(fc.integer({ min: 4, max: 100 }), { nil: undefined });
  const letters = (text) => [...text.replace(/[\s─]/g, "")].sort().join("");
  await assertProperty(
    fc.array(fc.array(cell, { maxLength: 5 }), { maxLength: 4 }),
    availableWidth,
    (rows, availableWidth) => {
      const lines = formatTable(rows, {}, availableWidth, false);
      assert.doesNotMatch(lines.join(""), /[\p{Cc}\u202E]/u);
      assert.equal(
        letters(lines.join("")),
        letters(rows.flat().map((text) => printable(text)).join("")),
      );
      if (availableWidth === undefined) assert.equal(lines.length, rows.length);
      else assert.ok(lines.every((line) => stringWidth(line) <= availableWidth));
    },
  );
});

Deno.test("styles nest, and only the program's own survive", async () => {
  const nested = style(["bold", "green"], `a${style("red", "b", true)}c`, true);
  assert.equal(nested, "\x1b[1m\x1b[32ma\x1b[31mb\x1b[39m\x1b[32mc\x1b[39m\x1b[22m");
  assert.equal(printable(`${nested} \x1b[8mhidden\x1b[28m`), `${nested} hidden`);
  assert.equal(printable(style("red", "a\x07\x1b[5mb", true)), "\x1b[31ma�b\x1b[39m");
  const run = (name) =>
    command({ name: "app", run: (it) => it.print(it.style(name, "a")) }).run([]);
  assert.equal((await run("bold")).stdout, "a\n");
  assert.match((await run("blod")).stderr, /did you mean "bold"\?\), received "blod"/);
});
