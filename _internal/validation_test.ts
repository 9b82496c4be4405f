import assert from "node:assert/strict";
import {
  validateChoice,
  validateInteger,
  validateNumber,
  validateOptions,
  validateType,
} from "./validation.ts";

const NAMES = { fuzzy: true, limit: true };

Deno.test("validateOptions() accepts known keys and rejects others with the nearest name", () => {
  validateOptions("search", undefined, NAMES);
  validateOptions("search", { fuzzy: true, limit: undefined }, NAMES);
  assert.throws(() => validateOptions("search", { fuzy: true }, NAMES), {
    name: "TypeError",
    code: "ERR_UNKNOWN_OPTION",
    option: "fuzy",
    message: 'Cannot search: unknown option "fuzy"; did you mean "fuzzy"?',
  });
  assert.throws(() => validateOptions("search", { toString: 1 }, NAMES), /are fuzzy, limit$/);
  assert.throws(() => validateOptions("search", Object.create({ where: 1 }), NAMES), /"where"/);
  assert.throws(() => validateOptions("search", "secret", NAMES), /received a string$/);
  for (const options of [null, 5, new Uint8Array(0), [], () => {}]) {
    assert.throws(() => validateOptions("search", options, NAMES), TypeError);
  }
});

Deno.test("value validators return a valid value and name the option otherwise", () => {
  assert.equal(validateInteger("search", "limit", 3, 1, 3), 3);
  assert.throws(() => validateInteger("search", "limit", 1.5, 1), {
    name: "RangeError",
    code: "ERR_INVALID_ARGUMENT",
    option: "limit",
    message: "Cannot search: `limit` must be an integer of at least 1, received 1.5",
  });
  assert.throws(() => validateInteger("search", "limit", "3"), TypeError);
  assert.equal(validateNumber("wait", "timeout", Infinity, 0), Infinity);
  assert.throws(() => validateNumber("wait", "timeout", NaN), RangeError);
  assert.throws(() => validateType("search", "text", 5, "string"), TypeError);
  assert.equal(validateChoice("search", "match", "all", ["all", "any"]), "all");
  assert.throws(() => validateChoice("search", "match", "al", ["all", "any"]), /mean "all"/);
});
