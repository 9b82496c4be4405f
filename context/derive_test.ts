import assert from "node:assert/strict";
import { getEventListeners } from "node:events";
import { assertTypeChecks, runScript } from "../_testing/process.ts";
import { assertProperty, fc } from "../_testing/property.ts";
import {
  background,
  CanceledError,
  ContextKey,
  DeadlineExceededError,
  merge,
  sleep,
  withCancel,
  withDeadline,
  withTimeout,
  withValue,
} from "./mod.ts";

const DAY = 86_400_000;

Deno.test("canceling goes down, never up, and the first cause stays", async () => {
  using parent = withCancel(background());
  const child = withCancel(parent);
  const sibling = withCancel(parent);
  const { signal, done } = sibling;
  child.cancel();
  assert.equal(parent.error, undefined);
  parent.cancel("shutting down");
  parent.cancel("again");
  await done;
  await child.done;
  assert.ok(parent.error instanceof CanceledError);
  assert.equal(parent.error.cause, "shutting down");
  assert.equal(signal.reason, parent.error);
  assert.equal(child.signal.reason.cause, undefined);
  assert.equal(withTimeout(parent, DAY).error, parent.error);
});

Deno.test("a listener finds every context below already ended", () => {
  const parent = withCancel(background());
  const leaf = withCancel(withCancel(parent));
  let seen;
  parent.signal.addEventListener("abort", () => seen = leaf.error);
  parent.cancel();
  assert.ok(seen instanceof CanceledError);
});

Deno.test("a context ends exactly when it or one above it was canceled", async () => {
  const step = fc.record({
    cancel: fc.boolean(),
    picks: fc.array(fc.nat(), { minLength: 1, maxLength: 3 }),
  });
  await assertProperty(fc.array(step, { maxLength: 40, size: "max" }), (steps) => {
    const nodes = [0, 1, 2].map(() => ({ context: withCancel(background()), above: [] }));
    for (const [i, { cancel, picks }] of steps.entries()) {
      const above = picks.map((pick) => nodes[pick % nodes.length]);
      if (cancel && i % 3 === 0) {
        above[0].context.cancel(i);
        above[0].reason ??= i;
      } else {
        nodes.push({
          context: merge(...above.map((n) => i % 2 ? n.context : n.context.signal)),
          above,
        });
      }
      for (const node of nodes) {
        node.reason ??= node.above.find(({ reason }) => reason !== undefined)?.reason;
        assert.equal(node.context.error?.cause, node.reason);
      }
    }
  });
});

Deno.test("a chain of 100,000 contexts cancels without overflowing the stack", () => {
  const root = withCancel(background());
  let leaf = root;
  for (let i = 0; i < 100_000; i++) leaf = withCancel(leaf);
  root.cancel();
  assert.equal(leaf.error, root.error);
});

Deno.test("a deadline ends a context, and a child cannot extend it", async () => {
  const soon = new Date(Date.now() + 20);
  using parent = withDeadline(background(), soon);
  using child = withTimeout(parent, DAY);
  child.deadline.setTime(0);
  assert.deepEqual(child.deadline, soon);
  await child.done;
  assert.ok(child.error instanceof DeadlineExceededError);
  for (
    const over of [
      withTimeout(background(), 0),
      withTimeout(background(), -Infinity),
      withDeadline(background(), new Date(0)),
    ]
  ) {
    assert.ok(over.error instanceof DeadlineExceededError && over.deadline <= new Date());
  }
});

Deno.test("30 days do not pass early, Infinity never does, and NaN throws", async () => {
  using month = withTimeout(background(), 30 * DAY);
  using dated = withDeadline(background(), new Date(Date.now() + 30 * DAY));
  using never = withTimeout(background(), Infinity);
  const sleeps = [30 * DAY, Infinity].map((ms) => sleep(ms, { signal: month.signal }));
  assert.equal(await Promise.race([...sleeps, sleep(30).then(() => "short")]), "short");
  assert.deepEqual(
    [month.error, dated.error, never.error, never.deadline],
    Array(4).fill(undefined),
  );
  assert.throws(() => withTimeout(background(), NaN), RangeError);
  assert.throws(() => withTimeout(background(), "5"), TypeError);
  assert.throws(() => withDeadline(background(), new Date(NaN)), RangeError);
  assert.throws(() => withDeadline(background(), 5), TypeError);
  assert.throws(() => withCancel(undefined), /expected a context, such as background\(\)/);
  await assert.rejects(sleep(NaN), RangeError);
});

Deno.test("a 30-day timeout fires on its day", async () => {
  const { stdout, stderr } = await runScript(`
    import { background, withTimeout } from "@plinth/std/context";
    let passed = 0;
    const real = setTimeout;
    globalThis.setTimeout = (fire, ms) => real(() => { passed += ms; fire(); });
    await withTimeout(background(), ${30 * DAY}).done;
    console.log(passed);`);
  assert.equal(stdout, `${30 * DAY}\n`, stderr);
});

Deno.test("merge has the earliest deadline, the first cause and the first value", () => {
  const user = new ContextKey("user");
  const trace = new ContextKey("trace");
  using a = withTimeout(withValue(background(), user, "ada"), 2 * DAY);
  using b = withTimeout(withValue(withValue(background(), user, "bo"), trace, 7), DAY);
  const request = new AbortController();
  using both = merge(a, request.signal, b);
  assert.deepEqual([both.deadline, both.value(user), both.value(trace)], [b.deadline, "ada", 7]);
  assert.equal(both.value(new ContextKey("user")), undefined);
  assert.doesNotMatch(Deno.inspect(both), /ada/);
  request.abort("gone");
  a.cancel("later");
  assert.equal(both.error.cause, "gone");
  assert.equal(b.error, undefined);
});

Deno.test("a signal as a parent ends contexts, and keeps no listener for finished ones", async () => {
  const controller = new AbortController();
  const { signal } = controller;
  const key = new ContextKey("n");
  const children = Array.from({ length: 100 }, () => withCancel(withValue(signal, key, 1)));
  assert.equal(getEventListeners(signal, "abort").length, 1);
  children.forEach((child) => child.cancel());
  await sleep(0, { signal });
  assert.throws(() => merge(signal, {}), TypeError);
  assert.equal(getEventListeners(signal, "abort").length, 0);
  const valued = withValue(signal, key, 1);
  controller.abort("stop");
  assert.deepEqual(
    [valued.error.cause, valued.signal.aborted, valued.cancel],
    ["stop", true, undefined],
  );

  const timed = withValue(AbortSignal.timeout(1), key, 1);
  await Promise.all([timed.done, sleep(5)]);
  assert.ok(timed.error instanceof DeadlineExceededError);
  assert.throws(() => withValue(signal, "n", 1), /expected a ContextKey/);
});

Deno.test("100,000 finished children leave nothing on their parent", async () => {
  const { stdout, stderr } = await runScript(
    `
    import { background, merge, sleep, withCancel, withTimeout } from "@plinth/std/context";
    const parent = withCancel(background());
    const { signal } = new AbortController();
    function churn(count) {
      for (let i = 0; i < count; i++) {
        using child = i % 2 ? withTimeout(parent, 60_000) : merge(parent, signal);
      }
    }
    const used = async () => (await sleep(1), gc(), Deno.memoryUsage().heapUsed);
    churn(1000);
    const before = await used();
    churn(100_000);
    console.log(await used() - before, parent.error ?? signal.aborted);`,
    { flags: ["--v8-flags=--expose-gc"] },
  );
  assert.ok(parseInt(stdout) < 500_000, stdout + stderr);
});

Deno.test("an hour's deadline around short work lets the process exit", async () => {
  const { stdout } = await runScript(`
    import { background, sleep, withTimeout } from "@plinth/std/context";
    Deno.unrefTimer(setTimeout(() => { console.log("held"); Deno.exit(); }, 20_000));
    using context = withTimeout(background(), 3_600_000);
    await sleep(5, { signal: context.signal });
    sleep(3_600_000, { signal: context.signal }).catch((error) => console.log(error.name));`);
  assert.equal(stdout, "CanceledError\n");
});

Deno.test("sleep with an aborted signal rejects with the reason", async () => {
  await assert.rejects(
    sleep(DAY, { signal: AbortSignal.abort("why") }),
    (error) => error === "why",
  );
});

Deno.test("a context's signal stops a real fetch", async () => {
  const answer = Promise.withResolvers();
  await using server = Deno.serve(
    { hostname: "127.0.0.1", port: 0, onListen() {} },
    () => answer.promise,
  );
  using context = withTimeout(background(), 30);
  await assert.rejects(
    fetch(`http://127.0.0.1:${server.addr.port}`, { signal: context.signal }),
    DeadlineExceededError,
  );
  answer.resolve(new Response());
});

Deno.test("keys type their values, and only the creator can cancel", () =>
  assertTypeChecks(`
    import { background, ContextKey, withValue } from "@plinth/std/context";
    const user = new ContextKey<string>("user");
    const context = withValue(background(), user, "ada");
    const name = context.value(user);
    same<typeof name, string | undefined>(true);
    // @ts-expect-error: not a string
    withValue(context, user, 1);
    // @ts-expect-error: read-only
    context.cancel();
  `));
