import assert from "node:assert/strict";
import { join } from "node:path";
import { median } from "./_harness.ts";

const directory = import.meta.dirname!;
const ROUNDS = 9;

export interface Contender {
  name: string;
  origin: string;
  stop(): Promise<unknown>;
}

/** Runs a file that prints its port, and ends when its input does. */
export async function startServer(
  file: string,
  name: string,
  ...args: string[]
): Promise<Contender> {
  const child = new Deno.Command(Deno.execPath(), {
    args: ["run", "-A", "-c", join(directory, "deno.json"), join(directory, file), name, ...args],
    env: { NO_COLOR: "1", NODE_ENV: "production" },
    stdin: "piped",
    stdout: "piped",
  }).spawn();
  const { value } = await child.stdout.getReader().read();
  const origin = `http://127.0.0.1:${Number(new TextDecoder().decode(value))}`;
  return { name, origin, stop: () => child.stdin.close().then(() => child.status) };
}

/** Runs wrk, and throws if any request failed. */
export function wrk(
  args: string[],
  env?: Record<string, string>,
): { requests: number; rate: number } {
  const { stdout, success } = new Deno.Command("wrk", { args: ["-t1", ...args], env }).outputSync();
  const text = new TextDecoder().decode(stdout);
  assert.ok(success && !/Non-2xx|Socket errors/.test(text), text);
  return {
    requests: Number(/(\d+) requests in/.exec(text)![1]),
    rate: Number(/Requests\/sec:\s*([\d.]+)/.exec(text)![1]),
  };
}

/**
 * Benchmarks the servers in interleaved rounds after a warm-up, and prints their rates. Plinth is
 * first.
 */
export function compareRates(
  name: string,
  servers: Contender[],
  getArguments: (index: number) => string[],
  env?: Record<string, string>,
): void {
  const round = (): number[] =>
    servers.map((_, i) => wrk(["-c64", "-d1s", ...getArguments(i)], env).rate);
  const rounds = Array.from({ length: ROUNDS + 1 }, round).slice(1);
  console.log(`\n${name}`);
  for (const [i, server] of servers.entries()) {
    const rate = Math.round(median(rounds.map((rates) => rates[i]!))).toLocaleString("en");
    // Rates of one round are compared, since the machine's speed drifts between rounds.
    const ratio = median(rounds.map((rates) => rates[0]! / rates[i]!)).toFixed(2);
    console.log(`  ${server.name.padEnd(28)}${rate.padStart(8)}/s${i ? `  ${ratio}×` : ""}`);
  }
}
