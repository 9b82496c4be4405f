import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { assertProperty, fc } from "../_testing/property.ts";
import { encode } from "./_bloom_format.ts";
import { BloomFilter } from "./mod.ts";

const FIXTURE = new URL("testdata/bloom_v1.bin", import.meta.url);
const FIXTURE_KEYS = ["", "plinth", "żółw 🐢", 42, -0.5, 2n ** 70n, new Uint8Array([0, 1, 255])];

const filled = (keys, options = { capacity: 100, errorRate: 0.001 }) =>
  keys.reduce((filter, key) => filter.add(key), new BloomFilter(options));

const KEYS = {
  strings: (i) => `user-${i}@example.com`,
  numbers: (i) => i,
  bytes: (i) => new Uint8Array(Uint32Array.of(i).buffer),
};

for (const [kind, getKey] of Object.entries(KEYS)) {
  Deno.test(`10,000 ${kind} at 1%, saved and loaded, give near 1% false positives`, () => {
    const keys = Array.from({ length: 110_000 }, (_, i) => getKey(i));
    const added = keys.splice(0, 10_000);
    const bytes = filled(added, { capacity: 10_000, errorRate: 0.01 }).toBytes();
    const filter = BloomFilter.fromBytes(bytes);
    assert.ok(added.every((key) => filter.has(key)));
    const wrong = keys.filter((key) => filter.has(key)).length;
    assert.ok(wrong > 850 && wrong < 1150, `${wrong} false positives`);
    assert.ok(Math.abs(filter.size - 10_000) < 200);
    assert.ok(bytes.length < 12_100);
  });
}

Deno.test("a filter holds all that a Set would, and a union is the filter of both", async () => {
  const keys = fc.array(
    fc.oneof(fc.string({ unit: "binary" }), fc.double(), fc.bigInt(), fc.uint8Array()),
  );
  await assertProperty(keys, keys, (a, b) => {
    const first = filled(a);
    const union = first.union(filled(b));
    assert.ok(new Set([...a, ...b]).values().every((key) => union.has(key)));
    assert.deepEqual(union.toBytes(), filled([...a, ...b]).toBytes());
    assert.deepEqual(first.toBytes(), filled(a).toBytes());
    assert.equal(first.isEmpty(), a.length === 0);
  });
});

Deno.test("format version 1 opens, and is what is written", () => {
  const bytes = Deno.readFileSync(FIXTURE);
  const filter = BloomFilter.fromBytes(bytes);
  assert.ok(FIXTURE_KEYS.every((key) => filter.has(key)));
  assert.deepEqual([filter.has(42n), filter.has("42")], [true, false]);
  assert.equal(Deno.inspect(filter), "BloomFilter(~7) { capacity: 100, errorRate: 0.001 }");
  assert.deepEqual(filled(FIXTURE_KEYS).toBytes(), bytes);
  assert.deepEqual(Uint8Array.fromBase64(JSON.parse(JSON.stringify(filter))), bytes);
});

Deno.test("a view is honoured, and not shared", () => {
  const view = Buffer.concat([Buffer.from("abc"), Deno.readFileSync(FIXTURE)]).subarray(3);
  const filter = BloomFilter.fromBytes(view);
  filter.clear();
  assert.deepEqual([filter.size, BloomFilter.fromBytes(view).size], [0, 7]);
});

Deno.test("fromBytes() rejects truncated, corrupt, foreign and newer data", () => {
  const bytes = Deno.readFileSync(FIXTURE);
  const refuses = (input, reason) => assert.throws(() => BloomFilter.fromBytes(input), reason);
  for (let i = 0; i < bytes.length; i++) {
    refuses(bytes.subarray(0, i), /SyntaxError.*cut short/);
    refuses(bytes.with(i, bytes[i] ^ 1), SyntaxError);
  }
  refuses(Uint8Array.of(...bytes, 10), /should have/);
  refuses(new TextEncoder().encode("%PDF-1.7"), /do not start with "PLBF"/);
  refuses(bytes.with(4, 2), /version 2.*upgrade/);
  refuses(encode({ capacity: 1, errorRate: 0.1, hashes: 0, bits: new Uint8Array(1) }), /header/);
  refuses("PLBF", TypeError);
});

Deno.test("bad options, keys and unions are rejected", () => {
  for (const errorRate of [0, 1, -1, NaN, "0.1"]) {
    assert.throws(() => new BloomFilter({ capacity: 1, errorRate }), /RangeError.*errorRate/);
  }
  assert.throws(() => new BloomFilter({ capacity: 1e12 }), /RangeError.*the limit is/);
  assert.throws(() => filled([{}]), /TypeError.*an object/);
  assert.throws(() => filled([]).union(new BloomFilter({ capacity: 5 })), /RangeError.*same/);
});
