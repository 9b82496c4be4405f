import { errorCode, getVariable, getVariableIfGranted, os } from "../../_internal/runtime/host.ts";
import {
  deliverSignals,
  exit,
  type FatalSignal,
  getTerminalSize,
  isColorDisabled,
  isTerminal,
  onSignal,
  readInput,
  setExitCode,
  SIGNAL_CODES,
  terminateBySignal,
  writeAll,
} from "../../_internal/runtime/process.ts";
import type { Screen } from "./_help.ts";
import { createVariableReader, type ReadVariable } from "../parser/_resolve_values.ts";
import type { RunOptions } from "../run_options.ts";

const MAX_HELP_WIDTH = 100;
const MIN_HELP_WIDTH = 20;
/** Fixed, so that piped help never varies. */
const PIPE_WIDTH = 80;
const STACK_VARIABLE = "PLINTH_STACK";
/** After this much work, a pause for a signal that is still on its way costs little. */
const LONG_WORK_MS = 50;

const isOn = (value = ""): boolean => value !== "" && value !== "0";

/** How a run ended. */
export interface RunOutcome {
  code: number;
  /** Whether the code is one that the handler returned. */
  returned: boolean;
  /** Whether a question was still open. */
  abandoned: boolean;
}

/** The environment of a run: the process, or an isolated one. */
export interface Host {
  /** The variables that replace the process's. Absent in the process itself. */
  readonly isolatedEnv?: Readonly<Record<string, string | undefined>>;
  readonly readVariable: ReadVariable;
  readonly showsProgress: boolean;
  readonly showsStacks: boolean;
  /** Whether standard output is a terminal. */
  readonly isTerminal: boolean;
  readonly screen: Screen;
  /** The width that a table must fit, if any. */
  readonly columns: number | undefined;
  /** The answers that are left. Absent in the process itself. */
  readonly answers?: unknown[];
  readonly canAsk: boolean;
  readonly signal: AbortSignal;
  /** The exit code of an external abort, once there has been one. */
  readonly abortCode: number | undefined;
  /** Calls `listener` when `signal` aborts, until the result is called. */
  onAbort(listener: (reason: unknown) => void): () => void;
  /** Makes Ctrl-C abort `signal` and no longer end the process, until the result is called. */
  catchInterrupts(): () => void;
  /** Waits for a Ctrl-C that came during synchronous work to abort `signal`. */
  noticeInterrupts(): Promise<void> | undefined;
  /** Acts as Ctrl-C. */
  interrupt(): void;
  openStdin(): ReadableStream<Uint8Array>;
  write(stream: "stdout" | "stderr", data: Uint8Array | string): void;
}

/** The real streams, variables and signals. */
export class ProcessHost implements Host {
  readonly readVariable: ReadVariable = getVariable;
  abortCode: number | undefined;
  #controller: AbortController | undefined;
  #releases: (() => void)[] = [];
  readonly #abortListeners = new Set<(reason: unknown) => void>();
  #catchers = 0;
  #noticedAt = 0;
  #interruption: FatalSignal | undefined;

  get showsProgress(): boolean {
    return isTerminal("stderr");
  }

  get showsStacks(): boolean {
    return isOn(getVariableIfGranted(STACK_VARIABLE));
  }

  get isTerminal(): boolean {
    return isTerminal("stdout");
  }

  get columns(): number | undefined {
    return this.isTerminal ? getTerminalSize("stdout")?.columns ?? PIPE_WIDTH : undefined;
  }

  get screen(): Screen {
    const width = Math.min(MAX_HELP_WIDTH, Math.max(MIN_HELP_WIDTH, this.columns ?? PIPE_WIDTH));
    return { width, color: this.isTerminal && !isColorDisabled() };
  }

  get canAsk(): boolean {
    return isTerminal("stdin") && isTerminal("stderr");
  }

  get signal(): AbortSignal {
    return (this.#controller ??= new AbortController()).signal;
  }

  #abort(code: number, reason: unknown): void {
    this.abortCode ??= code;
    const controller = this.#controller ??= new AbortController();
    for (const listener of this.#abortListeners) listener(controller.signal.reason ?? reason);
    controller.abort(reason);
  }

  // A signal takes half a millisecond to make, and most runs never look at it.
  onAbort(listener: (reason: unknown) => void): () => void {
    this.#abortListeners.add(listener);
    return () => void this.#abortListeners.delete(listener);
  }

  catchInterrupts(): () => void {
    if (this.#catchers++ === 0) {
      const signals: FatalSignal[] = os === "windows" ? ["SIGINT"] : ["SIGINT", "SIGTERM"];
      this.#releases = signals.map((name) => onSignal(name, () => this.interrupt(name)));
      this.#noticedAt = performance.now();
    }
    return () => void (--this.#catchers === 0 && this.releaseInterrupts());
  }

  releaseInterrupts(): void {
    for (const release of this.#releases.splice(0)) release();
  }

  noticeInterrupts(): Promise<void> | undefined {
    if (this.#releases.length === 0 || this.abortCode !== undefined) return undefined;
    const since = this.#noticedAt;
    this.#noticedAt = performance.now();
    // At a terminal, Ctrl-C can end a blocking read at any moment.
    return deliverSignals(this.#noticedAt - since > LONG_WORK_MS || isTerminal("stdin"));
  }

  interrupt(signal: FatalSignal = "SIGINT"): void {
    if (this.abortCode !== undefined) {
      this.releaseInterrupts();
      terminateBySignal(signal);
    }
    this.#interruption = signal;
    this.#abort(SIGNAL_CODES[signal], new DOMException(`Interrupted by ${signal}`, "AbortError"));
  }

  /** Applies the run's outcome to the process. */
  end({ code, returned, abandoned }: RunOutcome): void {
    if (this.#interruption && !returned) terminateBySignal(this.#interruption);
    setExitCode(code);
    // Work that was abandoned, or a read of the terminal, would keep the process alive.
    if (this.abortCode !== undefined || abandoned) exit(code);
  }

  openStdin(): ReadableStream<Uint8Array> {
    const { signal } = this;
    return new ReadableStream(
      {
        start: (controller) =>
          signal.addEventListener("abort", () => controller.error(signal.reason)),
        async pull(controller): Promise<void> {
          const bytes = await readInput();
          if (bytes) controller.enqueue(bytes);
          else controller.close();
        },
        // Nothing is read ahead, so a handler that only names `stdin` does not wait for it.
      },
      { highWaterMark: 0 },
    );
  }

  write(stream: "stdout" | "stderr", data: Uint8Array | string): void {
    try {
      writeAll(stream, data);
    } catch (error) {
      if (errorCode(error) !== "EPIPE") throw error;
      if (stream === "stderr") return;
      // The reader has all that it wants, as with `| head`: that is no failure.
      this.#abort(0, error);
      throw error;
    }
  }
}

/** Streams in memory, and only the variables and signal that the caller gives. */
export class IsolatedHost implements Host {
  readonly isolatedEnv: Readonly<Record<string, string | undefined>>;
  readonly readVariable: ReadVariable;
  readonly showsProgress = false;
  readonly isTerminal = false;
  readonly columns: number | undefined;
  readonly answers: unknown[];
  readonly screen: Screen;
  readonly signal: AbortSignal;
  readonly #stdin: RunOptions["stdin"];
  readonly #text = { stdout: "", stderr: "" };
  readonly #decoders = {
    stdout: new TextDecoder("utf-8", { ignoreBOM: true }),
    stderr: new TextDecoder("utf-8", { ignoreBOM: true }),
  };

  constructor({ env = {}, stdin, signal, columns, answers = [] }: RunOptions) {
    this.isolatedEnv = env;
    this.readVariable = createVariableReader(env);
    this.screen = { width: columns ?? PIPE_WIDTH, color: false };
    this.columns = columns;
    this.answers = [...answers];
    this.signal = signal ?? new AbortController().signal;
    this.#stdin = stdin;
  }

  get abortCode(): number | undefined {
    return this.signal.aborted ? 130 : undefined;
  }

  get showsStacks(): boolean {
    return isOn(this.readVariable(STACK_VARIABLE));
  }

  get canAsk(): boolean {
    return this.answers.length > 0;
  }

  catchInterrupts(): () => void {
    return () => {};
  }

  onAbort(listener: (reason: unknown) => void): () => void {
    const notify = (): void => listener(this.signal.reason);
    this.signal.addEventListener("abort", notify);
    return () => this.signal.removeEventListener("abort", notify);
  }

  noticeInterrupts(): undefined {}

  interrupt(): void {}

  openStdin(): ReadableStream<Uint8Array> {
    const input = this.#stdin ?? "";
    if (input instanceof ReadableStream) return input;
    return new Blob([typeof input === "string" ? input : new Uint8Array(input)]).stream();
  }

  write(stream: "stdout" | "stderr", data: Uint8Array | string): void {
    const decoder = this.#decoders[stream];
    this.#text[stream] += typeof data === "string"
      ? decoder.decode() + data
      : decoder.decode(data, { stream: true });
  }

  written(stream: "stdout" | "stderr"): string {
    return this.#text[stream] + this.#decoders[stream].decode();
  }
}
