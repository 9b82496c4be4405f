import assert from "node:assert/strict";
import { attempt, err, none, ok, Result, some } from "./mod.ts";

const never = () => assert.fail("called");

Deno.test("a success passes its value on", () => {
  const two = ok(2);
  assert.deepEqual([two.isOk(), two.isErr(), two.toOption()], [true, false, some(2)]);
  assert.deepEqual([two.unwrap(), two.unwrapOr(0), two.unwrapOrElse(never)], [2, 2, 2]);
  assert.deepEqual([two.map(String), two.andThen(err)], [ok("2"), err(2)]);
  assert.deepEqual([two.mapErr(never), two.orElse(never)], [two, two]);
  assert.equal(two.match({ ok: (n) => n + 1, err: never }), 3);
});

Deno.test("a failure passes its error on", () => {
  const bad = err("bad");
  assert.deepEqual([bad.isOk(), bad.isErr(), bad.toOption()], [false, true, none]);
  assert.deepEqual([bad.unwrapOr(0), bad.unwrapOrElse((error) => error.length)], [0, 3]);
  assert.deepEqual([bad.map(never), bad.andThen(never)], [bad, bad]);
  assert.deepEqual([bad.mapErr((error) => error.length), bad.orElse(ok)], [err(3), ok("bad")]);
  assert.equal(bad.match({ ok: never, err: (error) => `${error}!` }), "bad!");
});

Deno.test("unwrap of a failure throws with the error as its cause", () => {
  for (const cause of [new RangeError("too far"), "too far"]) {
    assert.throws(
      () => err(cause).unwrap(),
      (error) => error.cause === cause && /too far/.test(error.message),
    );
  }
});

Deno.test("Result.all gives every value, or the first failure", () => {
  assert.deepEqual(Result.all([ok(1), ok()]), ok([1, undefined]));
  assert.deepEqual(Result.all(new Set([ok(1), err("first"), err("second")])), err("first"));
});

Deno.test("attempt catches a throw, and a rejection", async () => {
  assert.deepEqual(attempt(() => JSON.parse("null")), ok(null));
  assert.ok(attempt(() => JSON.parse("{")).error instanceof SyntaxError);
  assert.deepEqual(await attempt(() => Promise.resolve(1)), ok(1));
  assert.deepEqual(await attempt(() => Promise.reject("no")), err("no"));
  assert.deepEqual(await attempt(() => ({ then: (resolve) => resolve(2) })), ok(2));
});

Deno.test("results print, and the console shows where an error came from", () => {
  const failure = err(new RangeError("far"));
  assert.equal(`${ok([1])} ${failure}`, "ok([ 1 ]) err(RangeError: far)");
  assert.equal(Deno.inspect(ok(1)), "Ok { value: 1 }");
  assert.match(Deno.inspect(failure), /^Err \{\s+error: RangeError: far.*result_test\.ts/s);
});
