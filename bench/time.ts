import process from "node:process";
import { nowNs, openNativeClock } from "@plinth/std/time";
import { compare } from "./_harness.ts";

const READINGS = 1_000_000;
using clock = openNativeClock();

// Each clock has a loop of its own, so that no call site sees two of them. All count steps back.
await compare({
  name: "one reading (plinth is the native clock)",
  operations: READINGS,
  runs: 15,
  contenders: {
    plinth() {
      let backwards = 0;
      for (let i = 0; i < READINGS; i += 2) if (clock.nowNs() > clock.nowNs()) backwards++;
      return backwards;
    },
    "nowNs()"() {
      let backwards = 0;
      for (let i = 0; i < READINGS; i += 2) if (nowNs() > nowNs()) backwards++;
      return backwards;
    },
    "process.hrtime.bigint()"() {
      const { hrtime } = process;
      let backwards = 0;
      for (let i = 0; i < READINGS; i += 2) if (hrtime.bigint() > hrtime.bigint()) backwards++;
      return backwards;
    },
  },
});
