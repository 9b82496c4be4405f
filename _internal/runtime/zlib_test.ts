import assert from "node:assert/strict";
import * as zlib from "node:zlib";
import { crc32 } from "./crc32.ts";
import { deflate, inflate, inflateInScript } from "./zlib.ts";

const data = Uint8Array.from({ length: 300_000 }, (_, i) => Math.imul(i, i) >>> 13);
const packed = deflate(data);

for (const unpack of [inflate, inflateInScript]) {
  Deno.test(`${unpack.name} reads whole data, whatever follows it`, () => {
    assert.deepEqual(unpack(packed), data);
    assert.deepEqual(unpack(Uint8Array.from([...packed, ...data.subarray(0, 40_000)])), data);
    assert.deepEqual(unpack(deflate(data, { raw: true }), { raw: true }), data);
    assert.deepEqual(unpack(deflate(new Uint8Array(0)), { maxBytes: 0 }), new Uint8Array(0));
  });

  Deno.test(`${unpack.name} keeps to its limit`, () => {
    assert.equal(unpack(packed, { maxBytes: data.length }).length, data.length);
    assert.throws(() => unpack(packed, { maxBytes: data.length - 1 }), /more than 299999 bytes/);
  });

  Deno.test(`${unpack.name} rejects corrupt data, and returns truncated data with \`partial\``, () => {
    assert.throws(() => unpack(packed.with(-1, packed.at(-1)! ^ 1)));
    assert.throws(() => unpack(data));
    const cut = packed.subarray(0, packed.length >> 1);
    assert.throws(() => unpack(cut));
    const start = unpack(cut, { partial: true });
    assert.ok(start.length > 50_000);
    assert.deepEqual(start, data.subarray(0, start.length));
  });
}

Deno.test("crc32 is zlib's, before and after it loads zlib", () => {
  for (let round = 0; round < 5; round++) {
    assert.equal(crc32(data.subarray(9), crc32(data.subarray(0, 9))), zlib.crc32(data));
  }
});
