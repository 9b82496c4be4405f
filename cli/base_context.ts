import type { Ask } from "./ask.ts";
import type { StyleName, TableCell, TableOptions } from "./output.ts";
import type { Progress, ProgressOptions } from "./progress_options.ts";

/** An exit code from 0 to 255, or nothing for 0. */
export type Outcome = number | void | Promise<number | void>;

/** A run's streams and services. */
export interface BaseContext {
  /** The names from the root to the command that runs, such as `["ship", "send"]`. */
  readonly command: readonly string[];
  /** Aborted by Ctrl-C, by SIGTERM, and when the reader of standard output goes away. */
  readonly signal: AbortSignal;
  /** Standard input. */
  readonly stdin: ReadableStream<Uint8Array>;
  /** Standard output, for bytes. It stays in order with `print`. */
  readonly stdout: WritableStream<Uint8Array>;
  /** Whether standard output is a terminal whose user wants colour. */
  readonly color: boolean;
  /** Whether standard output is a terminal. */
  readonly isTerminal: boolean;
  /** Questions to the person at the terminal. */
  readonly ask: Ask;
  /** Writes rows as columns to standard output: within the terminal's width, or plain in a pipe. */
  table(rows: Iterable<readonly TableCell[]>, options?: TableOptions): void;
  /** The text in these styles, or as it is unless `color`. */
  style(styles: StyleName | readonly StyleName[], text: string): string;
  /** Writes a line to standard output. */
  print(line?: string): void;
  /** Writes a line to standard error. */
  printError(line?: string): void;
  /** The help text of the command that runs. */
  help(): string;
  /** A progress bar that is closed when the run ends, if not before. */
  progress(options?: ProgressOptions): Progress;
}
