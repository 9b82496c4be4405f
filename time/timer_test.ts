import assert from "node:assert/strict";
import { runScript } from "../_testing/process.ts";
import { nowNs, openNativeClock, Timer } from "./mod.ts";

function openWorker() {
  const worker = new Worker(import.meta.resolve("./testdata/worker.ts"), { type: "module" });
  return {
    ask: (message) =>
      new Promise((resolve) => {
        worker.onmessage = ({ data }) => resolve(data);
        worker.postMessage(message);
      }),
    [Symbol.dispose]: () => worker.terminate(),
  };
}

Deno.test("a timer starts from zero, runs, laps and freezes", () => {
  let now = -5n;
  const timer = new Timer({ clock: { nowNs: () => now } });
  assert.deepEqual([timer.running, timer.elapsedNs, timer.stop().elapsedNs], [false, 0n, 0n]);
  timer.start();
  now += 10n;
  assert.deepEqual([timer.running, timer.elapsedNs, timer.lap()], [true, 10n, 10n]);
  now += 7n;
  timer.stop();
  now += 100n;
  assert.deepEqual([timer.running, timer.stop().elapsedNs, timer.lap()], [false, 17n, 7n]);
  timer.start();
  now += 43_200_000_000_000n;
  assert.equal(timer.lap(), 43_200_000_000_000n);
  assert.deepEqual(
    ["ns", "us", "ms", "s", "min", "h", "d"].map((unit) => timer.elapsed(unit)),
    [4.32e13, 4.32e10, 4.32e7, 43_200, 720, 12, 0.5],
  );
  assert.throws(() => timer.elapsed("constructor"), /Cannot convert the time to "constructor"/);
  assert.throws(() => new Timer({ clock: {} }), /an object with nowNs/);
});

for (const native of [false, true]) {
  const name = native ? "the native clock" : "the default clock";

  Deno.test(`${name} has one origin in all Workers, and never steps back`, async () => {
    using clock = native ? openNativeClock() : undefined;
    const read = clock ? () => clock.nowNs() : nowNs;
    using worker = openWorker();
    for (let i = 0; i < 200; i++) {
      const before = read();
      const storedKind = await worker.ask({ job: "now", native });
      const after = read();
      assert.ok(before <= storedKind && storedKind <= after, `${before} ${storedKind} ${after}`);
    }
  });

  Deno.test(`a Worker reads a timer on ${name} while this thread starts and stops it`, async () => {
    using clock = native ? openNativeClock() : undefined;
    using worker = openWorker();
    const whole = new Timer({ clock }).start();
    const timer = new Timer({ clock }).start();
    const message = { buffer: timer.buffer, native };
    const [running, elapsed] = await worker.ask({ job: "read", ...message });
    assert.ok(running && elapsed > 0n && elapsed <= timer.stop().elapsedNs);
    assert.deepEqual(await worker.ask({ job: "read", ...message }), [false, timer.elapsedNs]);

    let seen;
    worker.ask({ job: "watch", ...message }).then((answer) => seen = answer);
    for (let round = 0; !seen; round++) {
      for (let i = 0; i < 1000; i++) timer.start().stop();
      if (round % 2) timer.start();
      await new Promise((resolve) => setTimeout(resolve));
    }
    assert.ok(seen.least === 0n && seen.most > 0n && seen.most <= whole.elapsedNs);
  });
}

Deno.test("the two clocks count the same nanoseconds", async () => {
  using clock = openNativeClock();
  const outer = new Timer({ clock }).start();
  const middle = new Timer().start();
  const inner = new Timer({ clock }).start();
  await new Promise((resolve) => setTimeout(resolve, 20));
  const a = inner.stop().elapsedNs;
  const b = middle.stop().elapsedNs;
  const c = outer.stop().elapsedNs;
  assert.ok(0n < a && a <= b && b <= c, `${a} ${b} ${c}`);
});

Deno.test("fromBuffer rejects another kind of clock, and other buffers", () => {
  using clock = openNativeClock();
  assert.throws(
    () => Timer.fromBuffer(new Timer({ clock }).buffer),
    /native clock, not the default/,
  );
  assert.throws(
    () => Timer.fromBuffer(new Timer().buffer, { clock }),
    /default clock, not the native/,
  );
  for (const buffer of [new SharedArrayBuffer(32), new SharedArrayBuffer(3), new ArrayBuffer(32)]) {
    assert.throws(() => Timer.fromBuffer(buffer), /is not a timer's/);
  }
});

Deno.test("a closed native clock throws, and closes again quietly", () => {
  const clock = openNativeClock();
  clock.close();
  clock.close();
  assert.throws(() => clock.nowNs(), /it is closed/);
});

Deno.test("without permissions nowNs works, and openNativeClock names --allow-ffi", async () => {
  const { stdout } = await runScript(`
    import { nowNs, openNativeClock } from "@plinth/std/time";
    console.log(typeof nowNs());
    try { openNativeClock(); } catch (error) { console.log(error.message); }`);
  assert.match(stdout, /^bigint\nCannot open the native clock: it needs --allow-ffi/);
});
