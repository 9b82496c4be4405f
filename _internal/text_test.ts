import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { assertProperty, fc } from "../_testing/property.ts";
import { decodeText, encodeText } from "./text.ts";

const UNICODE = ["utf-8", "utf-16le", "utf-16be", "utf-32le", "utf-32be"];

Deno.test("every Unicode encoding is decoded by its byte-order mark, or by name", () => {
  for (const encoding of UNICODE) {
    for (const bom of [true, false]) {
      const form = { text: "Жук: 箱 café 😀\r\n", encoding, bom };
      assert.deepEqual(decodeText(encodeText(form), bom ? {} : { encoding }), form);
    }
  }
  assert.equal(decodeText(Buffer.from("xx\ufeffa é", "utf16le").subarray(4)).text, "a é");
});

Deno.test("marked text survives a round trip", async () => {
  await assertProperty(
    fc.string({ unit: "grapheme" }),
    fc.constantFrom(...UNICODE),
    (text, encoding) => {
      assert.equal(decodeText(encodeText({ text, encoding, bom: true })).text, text);
    },
  );
});

Deno.test("a legacy encoding must be named", () => {
  const bytes = Uint8Array.of(0x63, 0xe9, 0x20, 0x80);
  assert.throws(() => decodeText(bytes), /not valid UTF-8.*encoding option/);
  assert.throws(() => decodeText(bytes, { encoding: "klingon" }), /"klingon" is no known/);
  const decoded = decodeText(bytes, { fallbackEncoding: "latin1" });
  assert.deepEqual(decoded, { text: "cé €", encoding: "windows-1252", bom: false });
  assert.deepEqual(encodeText(decoded), bytes);
  assert.throws(() => encodeText({ ...decoded, text: "Ж" }), /Cannot encode "Ж"/);
});

Deno.test("cut UTF-32 is refused", () => {
  assert.throws(() => decodeText(Uint8Array.of(0, 0, 0xfe, 0xff, 0, 0)), /UTF-32BE/);
});
