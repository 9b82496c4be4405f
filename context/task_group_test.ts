import assert from "node:assert/strict";
import { fc } from "../_testing/property.ts";
import {
  background,
  CanceledError,
  ContextKey,
  sleep,
  taskGroup,
  withCancel,
  withValue,
} from "./mod.ts";

Deno.test("a group returns when every task has ended, those spawned by tasks too", async () => {
  const key = new ContextKey("user");
  const log = [];
  let kept;
  const result = await taskGroup(withValue(background(), key, "ada"), (group) => {
    kept = group;
    group.spawn(async () => {
      await sleep(2);
      group.spawn(() => sleep(2).then(() => log.push("inner")));
    });
    return group.spawn((context) => context.value(key));
  });
  assert.deepEqual([result, log], ["ada", ["inner"]]);
  assert.ok(kept.context.error instanceof CanceledError);
  assert.throws(() => kept.spawn(() => {}), /its group has ended/);
});

Deno.test("the first failure cancels the rest, and is thrown after they have ended", async () => {
  const first = new Error("first");
  for (const where of ["task", "body"]) {
    const log = [];
    await assert.rejects(
      taskGroup(background(), ({ spawn }) => {
        spawn(async (context) => {
          await context.done;
          await sleep(2);
          log.push(context.error.cause);
          throw new Error("second");
        });
        if (where === "body") throw first;
        spawn(() => {
          throw first;
        });
        spawn(() => log.push("started too late"));
      }),
      (error) => error === first,
    );
    assert.deepEqual(log, [first]);
  }
});

Deno.test("tasks that a canceled parent kept from starting are not a success", async () => {
  const parent = withCancel(background());
  await assert.rejects(
    taskGroup(parent, ({ spawn }) => {
      spawn(() => sleep(1).then(() => parent.cancel("stop")));
      for (let i = 0; i < 50_000; i++) spawn(() => assert.fail("ran"));
    }, { limit: 1 }),
    { name: "CanceledError", cause: "stop" },
  );
});

Deno.test("a rejection with undefined is a failure, and a bad limit is rejected", async () => {
  await assert.rejects(taskGroup(background(), ({ spawn }) => void spawn(() => Promise.reject())));
  for (const limit of [0, 1.5, NaN]) {
    await assert.rejects(taskGroup(background(), () => {}, { limit }), RangeError);
  }
});

Deno.test("limit bounds the tasks that run, which start in order", () =>
  fc.assert(
    fc.asyncProperty(
      fc.integer({ min: 1, max: 5 }),
      fc.array(fc.nat(8), { maxLength: 30 }),
      async (limit, lengths) => {
        const started = [];
        let running = 0;
        let most = 0;
        await taskGroup(background(), ({ spawn }) => {
          for (const [i, length] of lengths.entries()) {
            spawn(async () => {
              started.push(i);
              most = Math.max(most, ++running);
              for (let turn = 0; turn <= length; turn++) await null;
              running--;
            });
          }
        }, { limit });
        assert.deepEqual(
          [running, most, started],
          [0, Math.min(limit, lengths.length), [
            ...lengths.keys(),
          ]],
        );
      },
    ),
  ));

Deno.test("tasks start in the order of spawning, at whichever microtask they come", async () => {
  for (let gap = 0; gap < 8; gap++) {
    const started = [];
    await taskGroup(background(), async ({ spawn }) => {
      for (let n = 0; n < 12; n++) {
        spawn(() => void started.push(n));
        for (let tick = 0; n % 3 === 2 && tick < gap; tick++) await null;
      }
    }, { limit: 2 });
    assert.deepEqual(started, [...Array(12).keys()]);
  }
});
