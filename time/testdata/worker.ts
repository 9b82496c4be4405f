import { nowNs, openNativeClock, Timer } from "@plinth/std/time";

self.onmessage = ({ data: { job, buffer, native } }) => {
  using clock = native ? openNativeClock() : undefined;
  if (job === "now") return self.postMessage(clock ? clock.nowNs() : nowNs());
  const timer = Timer.fromBuffer(buffer, { clock });
  if (job === "read") return self.postMessage([timer.running, timer.elapsedNs]);
  // Watches until it has seen both states often, and reports the range of its readings.
  const seen = { running: 0, stopped: 0, least: 0n, most: 0n };
  while (seen.running < 2000 || seen.stopped < 2000) {
    seen[timer.running ? "running" : "stopped"]++;
    const elapsed = timer.elapsedNs;
    if (elapsed < seen.least) seen.least = elapsed;
    if (elapsed > seen.most) seen.most = elapsed;
  }
  self.postMessage(seen);
};
