import assert from "node:assert/strict";
import { inflateSync } from "node:zlib";
import { PNG } from "pngjs";
import { unfilterRows } from "./unfilter.ts";

Deno.test("unfilterRows() reverses each filter type of pngjs, and accepts a truncated last row", () => {
  const image = new PNG({ width: 7, height: 5 });
  image.data.forEach((_, index) => image.data[index] = index * index * 37 >> 2);
  const expected = new Uint8Array(image.data);
  for (const filterType of [0, 1, 2, 3, 4]) {
    const file = PNG.sync.write(image, { filterType });
    const filtered = inflateSync(file.subarray(file.indexOf("IDAT") + 4, -16));
    assert.equal(filtered[0], filterType);
    assert.deepEqual(unfilterRows(filtered, 28, 4), expected);
    assert.deepEqual(unfilterRows(filtered.subarray(0, -26), 28, 4), expected.subarray(0, -26));
  }
});

Deno.test("unfilterRows() allocates by the input's length, not by rowBytes", () => {
  assert.deepEqual(unfilterRows(Uint8Array.of(1, 5, 5), 2 ** 40, 1), Uint8Array.of(5, 10));
  assert.deepEqual(unfilterRows(new Uint8Array(), 4, 1), new Uint8Array());
});
