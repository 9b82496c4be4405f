/** The simulated process in {@linkcode Command.run}. */
export interface RunOptions {
  /** The environment variables. Default: none. */
  env?: Readonly<Record<string, string | undefined>>;
  /** Standard input. Default: empty. */
  stdin?: string | Uint8Array | ReadableStream<Uint8Array>;
  /** Acts as Ctrl-C. */
  signal?: AbortSignal;
  /** The width that help and tables fit. Default: 80 for help, and tables as in a pipe. */
  columns?: number;
  /** The answers to its questions, in order. `undefined` takes a default. Default: none. */
  answers?: readonly unknown[];
}

/** What a run printed, and its exit code. */
export interface RunResult {
  /** 0 for success, 1 for a failure, 2 for a usage error, 130 for an abort, or the handler's. */
  code: number;
  /** Standard output. */
  stdout: string;
  /** Standard error. */
  stderr: string;
}
