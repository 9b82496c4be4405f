// Runs another program with this one's variables, and reads its output as it comes. One that is not
// found is an error with the code `ENOENT`.
import { getBuiltin, runtime } from "./host.ts";

export interface SubprocessOptions {
  cwd?: string;
  /** Sends the program `SIGTERM`. */
  signal?: AbortSignal;
}

export interface Subprocess {
  stdout: AsyncIterable<Uint8Array>;
  /** The code is not 0 if a signal ended it. */
  ended: Promise<{ code: number; stderr: string }>;
}

async function readStreamText(stream: AsyncIterable<Uint8Array>): Promise<string> {
  const parts = await Array.fromAsync(stream);
  return await new Blob(parts as Uint8Array<ArrayBuffer>[]).text();
}

function createSubprocess(
  { stdout, stderr }: Record<"stdout" | "stderr", AsyncIterable<Uint8Array>>,
  code: Promise<number>,
): Subprocess {
  const ended = Promise.all([code, readStreamText(stderr)]).then(([code, stderr]) => ({
    code,
    stderr,
  }));
  return { stdout, ended };
}

export async function startSubprocess(
  name: string,
  args: string[],
  { cwd, signal }: SubprocessOptions = {},
): Promise<Subprocess> {
  signal?.throwIfAborted();
  if (runtime === "Deno") {
    const streams = { stdin: "null", stdout: "piped", stderr: "piped" } as const;
    const child = new Deno.Command(name, { args, cwd, signal, ...streams }).spawn();
    return createSubprocess(child, child.status.then(({ code }) => code));
  }
  const child = getBuiltin("child_process")
    .spawn(name, args, { cwd, stdio: ["ignore", "pipe", "pipe"] });
  const stop = (): void => void child.kill();
  const code = new Promise<number>((resolve) => child.on("exit", (code) => resolve(code ?? 128)));
  // When the program exits, Node throws away the output that nobody listens for.
  for (const stream of [child.stdout, child.stderr]) stream.on("readable", () => {});
  await new Promise((resolve, reject) => child.on("spawn", resolve).on("error", reject));
  if (signal?.aborted) stop();
  signal?.addEventListener("abort", stop);
  return createSubprocess(
    child,
    code.finally(() => signal?.removeEventListener("abort", stop)),
  );
}

/** Runs a program to its end, and gives its output as text. An abort throws the signal's reason. */
export async function runSubprocess(
  name: string,
  args: string[],
  options: SubprocessOptions = {},
): Promise<{ code: number; stdout: string; stderr: string }> {
  const program = await startSubprocess(name, args, options);
  const [stdout, exit] = await Promise.all([readStreamText(program.stdout), program.ended]);
  options.signal?.throwIfAborted();
  return { ...exit, stdout };
}

/** The `deno` that runs this program, or else the name to look for on `PATH`. */
export function getDenoPath(): string {
  return runtime === "Deno" && !Deno.build.standalone ? Deno.execPath() : "deno";
}

/** An empty directory that only this user can enter. Dispose of it with `await using`. */
export async function createTemporaryDirectory(): Promise<{ path: string } & AsyncDisposable> {
  if (runtime === "Deno") {
    const path = await Deno.makeTempDir({ prefix: "plinth-" });
    return { path, [Symbol.asyncDispose]: () => Deno.remove(path, { recursive: true }) };
  }
  const { mkdtemp, rm } = getBuiltin("fs").promises;
  const path = await mkdtemp(getBuiltin("path").join(getBuiltin("os").tmpdir(), "plinth-"));
  return { path, [Symbol.asyncDispose]: () => rm(path, { recursive: true }) };
}
