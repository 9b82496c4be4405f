import assert from "node:assert/strict";
import { fc } from "./property.ts";

/** One operation on a collection and on its model. It returns what each of them gave. */
export type Step<C, M> = (real: C, model: M, n: number) => [unknown, unknown];

export interface Model<C, M> {
  create(): [C, M];
  /** What the collection should list. */
  expected(model: M): unknown[];
  steps: Record<string, Step<C, M>>;
  /** The argument of a step is below this. Default: 40. */
  range?: number;
  /** A step is repeated up to this often, with other arguments, to reach large sizes. Default: 8. */
  burst?: number;
  runs?: number;
}

interface Listed extends Iterable<unknown> {
  size: number;
  isEmpty(): boolean;
  clear(): void;
}

/** Applies random steps to a collection and to an array or `Map`, which must agree throughout. */
export function assertMatchesModel<C extends Listed, M>(spec: Model<C, M>) {
  const { create, expected, steps, range = 40, burst = 8, runs = 100 } = spec;
  const command = fc.record({
    name: fc.constantFrom(...Object.keys(steps)),
    start: fc.nat(range - 1),
    stride: fc.constantFrom(1, range - 1, 7, 7919),
    count: fc.integer({ min: 1, max: burst }),
  });
  const commands = fc.array(command, { maxLength: 60, size: "max" });
  const property = fc.property(commands, (commands) => {
    const [real, model] = create();
    for (const { name, start, stride, count } of commands) {
      for (let i = 0; i < count; i++) {
        const [actual, expectedItems] = steps[name](real, model, (start + i * stride) % range);
        assert.deepEqual(actual, expectedItems);
      }
      const items = expected(model);
      assert.deepEqual(
        [[...real], real.size, real.isEmpty()],
        [items, items.length, !items.length],
      );
    }
    real.clear();
    assert.deepEqual([[...real], real.size], [[], 0]);
  });
  return fc.assert(property, { numRuns: runs });
}

/** The steps of `Map`'s own methods, with the key that `keyOf` makes of the argument. */
export function mapSteps(getKey: (n: number) => unknown = (n) => n) {
  let serial = 0;
  const same = (method) => (real, model, n) => [real[method](getKey(n)), model[method](getKey(n))];
  const set = (real, model, n) => {
    model.set(getKey(n), ++serial);
    return [real.set(getKey(n), serial) === real, true];
  };
  return { set, setMore: set, get: same("get"), has: same("has"), delete: same("delete") };
}
