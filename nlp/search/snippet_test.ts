import assert from "node:assert/strict";
import { assertProperty, fc } from "../../_testing/property.ts";
import { SearchIndex } from "../mod.ts";

const index = new SearchIndex({ fields: ["text"] });

function getMarkedText(...args) {
  const { text, ranges } = index.snippet(...args);
  return ranges.map((range) => text.slice(...range));
}

Deno.test("a snippet is plain text on one line, with the offsets of the matches", () => {
  assert.deepEqual(index.snippet(" <b>Two\r\n piñatas</b>", "pinata"), {
    text: "<b>Two piñatas</b>",
    ranges: [[7, 14]],
  });
});

Deno.test("a snippet marks what search would match", () => {
  assert.deepEqual(getMarkedText("The waves of a wave", "the wave"), ["waves", "wave"]);
  assert.deepEqual(getMarkedText("angle, angle of attack", '"angle of attack"'), [
    "angle of attack",
  ]);
  assert.deepEqual(getMarkedText("😀図書館でDeno", "図書館 deno"), ["図書館", "Deno"]);
  assert.deepEqual(getMarkedText("the theory", "elk the", { prefix: true }), ["theory"]);
  assert.deepEqual(getMarkedText("The Who, live", "the who"), ["The", "Who"]);
  assert.deepEqual(getMarkedText("a wi-fi parseHttp", "wifi http"), ["wi-fi", "Http"]);
  assert.deepEqual(getMarkedText("black tea steeps", "-black ste*", { syntax: true }), ["steeps"]);
  assert.deepEqual(getMarkedText("a nozzle, a puzzle", "nozle", { fuzzy: 1 }), ["nozzle"]);
});

Deno.test("a snippet shows the passage with the most different matches, or the beginning", () => {
  const filler = "fern reed ".repeat(40);
  const text = `owl owl owl ${filler} an owl ate a moth ${filler}`;
  assert.match(index.snippet(text, "owl moth", { length: 40 }).text, /^….*owl ate a moth.*\w…$/);
  assert.deepEqual(index.snippet(text, "elk", { length: 14 }), {
    text: "owl owl owl…",
    ranges: [],
  });
});

Deno.test("a snippet keeps to its length, whole characters and ordered ranges", async () => {
  const text = fc.string({ unit: fc.constantFrom("owl", " ", "\n", "😀", "e\u0301", "図", "書") });
  await assertProperty(text, text, fc.integer({ min: 1, max: 20 }), (source, query, length) => {
    const snippet = index.snippet(source.repeat(3), query, { length, prefix: true });
    assert.ok(snippet.text.replaceAll("…", "").length <= length);
    assert.ok(snippet.text.isWellFormed());
    const bounds = [-1, ...snippet.ranges.flat(), snippet.text.length + 1];
    assert.ok(bounds.every((bound, i) => i === 0 || bound > bounds[i - 1]));
  });
});

Deno.test("a word that cannot match still interrupts a phrase", () => {
  const index = new SearchIndex({ fields: ["body"] });
  assert.deepEqual(index.snippet("release v1.2", '"release 1.2"').ranges, [[0, 12]]);
  assert.deepEqual(index.snippet("release of v1.2", '"release 1.2"').ranges, []);
});
