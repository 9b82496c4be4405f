// Running other programs. One that is not found is an error with the code `ENOENT`.
import { getBuiltin, runtime } from "./host.ts";

/** What a program gets in place of this process's variables and streams. */
export interface Isolation {
  env: Record<string, string>;
  /** Called once the program has started. */
  stdin(): ReadableStream<Uint8Array>;
  /** Sends the program `SIGTERM`. */
  signal?: AbortSignal;
}

export interface ExitResult {
  /** 128 and the signal's number, if a signal ended it. */
  code: number;
  /** Empty, unless the program was isolated. */
  stdout: Uint8Array;
  stderr: Uint8Array;
}

async function runOnDeno(name: string, args: string[], isolation?: Isolation): Promise<ExitResult> {
  const streams = isolation ? "piped" : "inherit";
  const child = new Deno.Command(name, {
    args,
    stdin: streams,
    stdout: streams,
    stderr: streams,
    env: isolation?.env,
    clearEnv: isolation !== undefined,
    signal: isolation?.signal,
  }).spawn();
  if (!isolation) {
    return { code: (await child.status).code, stdout: new Uint8Array(), stderr: new Uint8Array() };
  }
  // The program need not read its input.
  isolation.stdin().pipeTo(child.stdin).catch(() => {});
  return await child.output();
}

async function runOnNode(name: string, args: string[], isolation?: Isolation): Promise<ExitResult> {
  const stdio = isolation ? "pipe" : "inherit";
  const child = getBuiltin("child_process").spawn(name, args, { stdio, env: isolation?.env });
  const [stdout, stderr] = [child.stdout, child.stderr].map((stream) => {
    const parts: Uint8Array<ArrayBuffer>[] = [];
    stream?.on("data", (part) => parts.push(part));
    return parts;
  });
  const closed = new Promise<number>((resolve) =>
    child.on(
      "close",
      (code, signal) => resolve(code ?? 128 + getBuiltin("os").constants.signals[signal!]),
    )
  );
  await new Promise((resolve, reject) => child.on("spawn", resolve).on("error", reject));
  const stop = (): void => void child.kill();
  if (isolation) {
    if (isolation.signal?.aborted) stop();
    isolation.signal?.addEventListener("abort", stop);
    const input = child.stdin!.on("error", () => {});
    const sink = new WritableStream<Uint8Array>({
      write: (part) =>
        new Promise((resolve, reject) =>
          input.write(part, (error) => error ? reject(error) : resolve())
        ),
    });
    isolation.stdin().pipeTo(sink).catch(() => {}).finally(() => input.end());
  }
  const code = await closed;
  isolation?.signal?.removeEventListener("abort", stop);
  return { code, stdout: await new Blob(stdout).bytes(), stderr: await new Blob(stderr).bytes() };
}

/** Runs a program to its end: on this process's streams and variables, unless it is isolated. */
export function runProgram(
  name: string,
  args: string[],
  isolation?: Isolation,
): Promise<ExitResult> {
  return (runtime === "Deno" ? runOnDeno : runOnNode)(name, args, isolation);
}
