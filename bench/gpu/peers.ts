import assert from "node:assert/strict";
import { join } from "node:path";
import type { Device, NumberArray, Vector } from "@plinth/std/gpu";
import { createTempDirectory } from "../../_testing/files.ts";
import { PYTHON } from "../../_testing/requirements.ts";
import { createSeededRandom, formatMs, median, OURS, report } from "../_harness.ts";

/** One run: its time, and a way to fetch its result, which is not timed. */
export type Contender = (keep: boolean) => Promise<{ ms: number; result?: ArrayBufferLike }>;

export function randomFloats(length: number, seed: number): Float32Array<ArrayBuffer> {
  const random = createSeededRandom(seed);
  return new Float32Array(length).map(random);
}

/** Times work until its result is in JavaScript. */
export function timed(work: () => NumberArray | Promise<NumberArray>): Contender {
  return async () => {
    const start = performance.now();
    const { buffer } = await work();
    return { ms: performance.now() - start, result: buffer };
  };
}

/** Times work until the device has finished it, and leaves its result there. */
export function onDevice(device: Device, work: () => Promise<Vector<NumberArray>>): Contender {
  return async (keep) => {
    const start = performance.now();
    using vector = await work();
    await device.finish();
    const ms = performance.now() - start;
    return { ms, result: keep ? (await vector.read()).buffer : undefined };
  };
}

/** PyOpenCL and CLBlast on the same device, in a process that times itself. */
export function startPython(device: Device) {
  const dir = createTempDirectory();
  const args = [join(import.meta.dirname!, "peer.py"), device.info.name, dir.path];
  const child = new Deno.Command(PYTHON, { args, stdin: "piped", stdout: "piped" }).spawn();
  const input = child.stdin.getWriter(), answers = child.stdout.getReader();
  return {
    contender(job: string, size: number, inputs: Record<string, NumberArray> = {}): Contender {
      for (const [name, data] of Object.entries(inputs)) {
        Deno.writeFileSync(dir.join(name), new Uint8Array(data.buffer));
      }
      return async (keep) => {
        await input.write(new TextEncoder().encode(`${job} ${size} ${keep ? "save" : ""}\n`));
        let line = "";
        while (!line.endsWith("\n")) {
          const { value } = await answers.read();
          assert.ok(value, `Python failed at ${job}`);
          line += new TextDecoder().decode(value);
        }
        const result = keep ? Deno.readFileSync(dir.join("result")).buffer : undefined;
        return { ms: Number(line), result };
      };
    },
    async [Symbol.asyncDispose](): Promise<void> {
      await input.close();
      await child.status;
      dir[Symbol.dispose]();
    },
  };
}

function assertClose(
  name: string,
  theirs: ArrayBufferLike,
  ours: ArrayBufferLike,
  tolerance: number,
) {
  const Type = tolerance === 0 ? Uint32Array : Float32Array;
  const a = new Type(theirs as ArrayBuffer), b = new Type(ours as ArrayBuffer);
  assert.equal(a.length, b.length, name);
  for (let i = 0; i < a.length; i++) {
    if (Math.abs(a[i]! - b[i]!) <= tolerance * Math.max(1, Math.abs(b[i]!))) continue;
    assert.fail(`${name} has ${a[i]} at ${i}, and ${OURS} ${b[i]}`);
  }
}

/**
 * Not `compare`, since contenders time themselves. The first run compiles and is checked: as floats
 * within `tolerance`, or bit for bit if that is 0.
 */
export async function race(
  name: string,
  contenders: Record<string, Contender>,
  { tolerance, runs }: { tolerance: number; runs: number },
): Promise<void> {
  const entries = Object.entries(contenders);
  const ours = await contenders[OURS]!(true);
  const firsts = [`${OURS} ${formatMs(ours.ms)}`];
  for (const [peer, run] of entries.filter(([peer]) => peer !== OURS)) {
    const { ms, result } = await run(true);
    assertClose(`${name}: ${peer}`, result!, ours.result!, tolerance);
    firsts.push(`${peer} ${formatMs(ms)}`);
  }
  const times = entries.map((): number[] => []);
  for (let round = 0; round < runs; round++) {
    for (const [at, [, run]] of entries.entries()) times[at]!.push((await run(false)).ms);
  }
  report(name, Object.fromEntries(entries.map(([peer], at) => [peer, median(times[at]!)])));
  console.log(`  first runs, which compile: ${firsts.join(", ")}`);
}
