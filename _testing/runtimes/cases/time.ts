import { formatDuration, nowNs, openNativeClock, Timer } from "@plinth/std/time";
import { type Cases, equal, fails, ok, SERVERS } from "../kit.ts";

export default {
  async "a timer runs, laps and stops"() {
    const [before, timer] = [nowNs(), new Timer().start()];
    await new Promise((resolve) => setTimeout(resolve, 5));
    const lap = timer.lap();
    const { elapsedNs } = timer.stop();
    ok(lap > 0n && lap <= elapsedNs && elapsedNs <= nowNs() - before);
    equal([timer.running, timer.elapsedNs], [false, elapsedNs]);
    equal(formatDuration(123_456_789_000n), "2 mins 3 secs");
  },

  "a timer is stopped from a worker": {
    on: SERVERS,
    async run({ program }) {
      const { stdout, stderr } = await program(`
        import { isMainThread, parentPort, Worker } from "node:worker_threads";
        import { Timer } from "@plinth/std/time";
        if (isMainThread) {
          const timer = new Timer().start();
          const worker = new Worker(new URL(import.meta.url));
          worker.postMessage(timer.buffer);
          await new Promise((resolve) => worker.once("message", resolve));
          console.log(String([timer.running, timer.elapsedNs > 0n, timer.elapsed("s") < 60]));
          await worker.terminate();
        } else {
          parentPort.on("message", (buffer) => parentPort.postMessage(Timer.fromBuffer(buffer).stop().running));
        }`);
      equal([stdout, stderr], ["false,true,true\n", ""]);
    },
  },

  "a page that is not isolated is told how to share a timer": {
    on: ["browser"],
    async run() {
      await fails(() => new Timer().buffer, /cross-origin isolation/);
      await fails(() => Timer.fromBuffer(new ArrayBuffer(32)), /cross-origin isolation/);
    },
  },

  async "the native clock opens, or names the way round"({ runtime }) {
    if (runtime !== "Deno" && runtime !== "Node") {
      return await fails(openNativeClock, /FFI of Deno or Node; use nowNs\(\)/);
    }
    using clock = openNativeClock();
    ok(clock.nowNs() <= clock.nowNs());
  },
} satisfies Cases;
