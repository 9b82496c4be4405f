// Follows logcat. Lines are chosen here, since `--pid` would lose the app when it restarts.
import { startSubprocess } from "../../_internal/runtime/subprocess.ts";
import { throwInvalidArgument } from "../../_internal/validation.ts";
import type { LogLine, LogsOptions } from "../options.ts";
import { isAppId } from "../package/_settings.ts";
import { clearLog, connectToDevice } from "./_adb.ts";

const LINE = /^ *(\d+\.\d+) +(\d+) +\d+ ([VDIWEF]) (.*?) *:(?: (.*))?$/s;
const LEVELS = { V: "verbose", D: "debug", I: "info", W: "warn", E: "error", F: "fatal" } as const;
const PROCESS_START = /^Start proc (\d+):([\w.]+)/;

async function* readLines(parts: AsyncIterable<Uint8Array>): AsyncGenerator<string> {
  const decoder = new TextDecoder();
  let rest = "";
  for await (const part of parts) {
    const lines = (rest + decoder.decode(part, { stream: true })).split(/\r*\n/);
    rest = lines.pop()!;
    yield* lines;
  }
  yield rest;
}

async function* readLog(options: LogsOptions): AsyncGenerator<LogLine> {
  const { id, tags = [], raw, signal } = options;
  const connection = await connectToDevice(options);
  const { serial } = connection.device;
  if (options.clear) await clearLog(connection);
  const running = await connection.run("shell", "pidof", id);
  const pids = new Set(running.ok ? running.text.match(/\d+/g) : []);

  const controller = new AbortController();
  const logcat = await startSubprocess(
    connection.program,
    ["-s", serial, "logcat", "-v", "threadtime", "-v", "epoch"],
    { signal: AbortSignal.any(signal ? [signal, controller.signal] : [controller.signal]) },
  );
  try {
    for await (const line of readLines(logcat.stdout)) {
      const [, seconds, pid, level, tag, message = ""] = LINE.exec(line) ?? [];
      if (tag === undefined) continue;
      const started = tag === "ActivityManager" && PROCESS_START.exec(message);
      if (started) pids[started[2] === id ? "add" : "delete"](started[1]!);
      if (!raw && !pids.has(pid!) && !tags.includes(tag)) continue;
      signal?.throwIfAborted();
      const time = new Date(Math.round(Number(seconds) * 1000));
      yield { time, level: LEVELS[level as keyof typeof LEVELS], tag, message };
    }
    const reason = (await logcat.ended).stderr.trim() || "it was disconnected; plug it in again";
    throw new Error(`Cannot follow the log of ${serial}: ${reason}`);
  } finally {
    controller.abort();
    await logcat.ended;
  }
}

export async function* followLog(options: LogsOptions): AsyncGenerator<LogLine> {
  // This also keeps the id harmless in the device's shell.
  if (!isAppId(options.id)) {
    throwInvalidArgument("follow the log", "id", "an application id", options.id, TypeError);
  }
  try {
    yield* readLog(options);
  } catch (error) {
    if (!options.signal?.aborted) throw error;
  }
}
