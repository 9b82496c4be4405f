import assert from "node:assert/strict";
import { err, none, ok, Option, some } from "./mod.ts";

const never = () => assert.fail("called");

Deno.test("some passes its value on", () => {
  const two = some(2);
  assert.deepEqual([two.isSome(), two.isNone()], [true, false]);
  assert.deepEqual([two.unwrap(), two.unwrapOr(0), two.unwrapOrElse(never)], [2, 2, 2]);
  assert.deepEqual(
    [two.map(String), two.andThen(() => none), two.orElse(never)],
    [some("2"), none, two],
  );
  assert.deepEqual([two.filter((n) => n > 1), two.filter((n) => n > 2)], [two, none]);
  assert.deepEqual(two.okOr("absent"), ok(2));
  assert.equal(two.match({ some: (n) => n + 1, none: never }), 3);
});

Deno.test("none calls only the fallbacks", () => {
  assert.deepEqual([none.isSome(), none.isNone()], [false, true]);
  assert.throws(() => none.unwrap(), /TypeError: Cannot unwrap none/);
  assert.deepEqual([none.unwrapOr(1), none.unwrapOrElse(() => 2)], [1, 2]);
  for (const method of ["map", "filter", "andThen"]) assert.equal(none[method](never), none);
  assert.deepEqual([none.orElse(() => some(1)), none.okOr("absent")], [some(1), err("absent")]);
  assert.equal(none.match({ some: never, none: () => 0 }), 0);
});

Deno.test("only null and undefined become none", () => {
  for (const value of [0, "", false, NaN]) assert.deepEqual(Option.from(value), some(value));
  for (const value of [null, undefined]) assert.equal(Option.from(value), none);
  assert.ok(some(undefined).isSome());
});

Deno.test("equals distinguishes every pair", () => {
  const options = [none, some(undefined), some(NaN), some(1), some("1")];
  for (const a of options) for (const b of options) assert.equal(a.equals(b), a === b);
  assert.ok(some([1]).equals(some([1]), (a, b) => a[0] === b[0]));
});

Deno.test("Option.all stops at the first none", () => {
  assert.deepEqual([Option.all([some(1), some("a")]), Option.all([])], [some([1, "a"]), some([])]);
  assert.equal(Option.all([() => none, never].values().map((make) => make())), none);
});

Deno.test("options print and serialise", () => {
  assert.equal(`${some("a")} ${none}`, 'some("a") none');
  assert.equal(Deno.inspect([some(1), none]), "[ Some { value: 1 }, None {} ]");
  assert.equal(JSON.stringify([some(1), none]), '[{"kind":"some","value":1},{"kind":"none"}]');
});
