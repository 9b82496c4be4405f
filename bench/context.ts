import { background, withCancel } from "@plinth/std/context";
import { compare, isSelected, measureMemory } from "./_harness.ts";

const CHILDREN = 1_000_000;

function ours(useSignal: boolean, parent = withCancel(background())): number {
  let ended = 0;
  for (let i = 0; i < CHILDREN; i++) {
    const child = withCancel(parent);
    const signal = useSignal ? child.signal : undefined;
    child.cancel();
    if (signal ? signal.aborted : !parent.error) ended++;
  }
  return ended;
}

function theirs(parent = new AbortController()): number {
  let ended = 0;
  for (let i = 0; i < CHILDREN; i++) {
    const own = new AbortController();
    const signal = AbortSignal.any([parent.signal, own.signal]);
    own.abort();
    if (signal.aborted) ended++;
  }
  return ended;
}

await compare({
  name: "a child created, its signal read, and canceled",
  operations: CHILDREN,
  runs: 3,
  contenders: {
    plinth: () => ours(true),
    "plinth, signal not read": () => ours(false),
    "AbortSignal.any": async () => {
      const ended = theirs();
      // Its weak references are only released between turns of the event loop.
      await new Promise((resolve) => setTimeout(resolve));
      return ended;
    },
  },
});

if (isSelected("memory")) {
  const parent = withCancel(background());
  const before = measureMemory();
  ours(true, parent);
  console.log(
    `\nmemory left on a live parent: ${Math.round((measureMemory() - before) / 1000)} kB`,
  );
  parent.cancel();
}
