// What a file of cases may use. It runs on every runtime, so it imports nothing.

export type Runtime = "Deno" | "Node" | "Bun" | "browser";

export interface CaseContext {
  runtime: Runtime;
  /** What the module's file in `setups/` gave, if it has one. */
  input: Record<string, string>;
  /** A file of the repository, or of the system if its path is absolute. In a browser too. */
  fixture(path: string): Promise<Uint8Array>;
  /** An empty folder of this case's own, and its `node:fs`. Not in a browser. */
  directory: string;
  fs: typeof import("node:fs");
  /** Runs JavaScript source as a program of this runtime, in `folder`. Not in a browser. */
  program(source: string, args?: string[], options?: ProgramOptions): Promise<ExitResult>;
  /** Like `program`, through a line of Bash in which `"$@"` runs the source. */
  shell(source: string, line: string): Promise<ExitResult>;
  /** Runs the `plinth` command on this runtime, in `folder`. Not in a browser. */
  plinth(args: string[], options?: ProgramOptions): Promise<ExitResult>;
}

export interface ProgramOptions {
  stdin?: string | Uint8Array;
  env?: Record<string, string>;
  /** A signal to send once the program has written to standard output. */
  signal?: string;
}

export interface ExitResult {
  code: number | null;
  signal: string | null;
  stdout: string;
  stderr: string;
}

type Run = (context: CaseContext) => unknown;

/** Cases by name. One that is for some runtimes only names them. */
export type Cases = Record<string, Run | { on: Runtime[]; run: Run }>;

export const SERVERS: Runtime[] = ["Deno", "Node", "Bun"];
export const EVERYWHERE: Runtime[] = [...SERVERS, "browser"];

/** Sorts keys, and keeps apart what JSON would confuse. */
function show(value: unknown): string {
  if (typeof value === "string") return JSON.stringify(value);
  if (typeof value === "bigint") return `${value}n`;
  if (typeof value !== "object" || value === null) return String(value);
  if (value instanceof Date) return `Date(${value.getTime()})`;
  if (Symbol.iterator in value) {
    return `${Array.isArray(value) ? "" : value.constructor.name}[${Array.from(value, show)}]`;
  }
  return `{${Object.keys(value).sort().map((key) => `${key}:${show(value[key])}`)}}`;
}

export function ok(condition: unknown, message = "The condition is false"): asserts condition {
  if (!condition) throw new Error(message);
}

/** Deep equality. A `Buffer` is no `Uint8Array` here. */
export function equal(actual: unknown, expected: unknown): void {
  const [actualText, expectedText] = [show(actual), show(expected)];
  ok(
    actualText === expectedText,
    `Got ${actualText.slice(0, 2000)}\nnot ${expectedText.slice(0, 2000)}`,
  );
}

export function match(text: string, pattern: RegExp): void {
  ok(pattern.test(text), `${show(text.slice(0, 2000))} does not match ${pattern}`);
}

/** Expects a throw or a rejection whose `name: message` matches. Await it. */
export async function fails(work: () => unknown, pattern: RegExp): Promise<void> {
  try {
    await work();
  } catch (error) {
    return match(String(error), pattern);
  }
  throw new Error(`No error, where ${pattern} was expected`);
}

/** Runs the cases that are for this runtime. Each gives its failure, or `null`. */
export async function runCases(
  cases: Cases,
  runtime: Runtime,
  createContext: () => Partial<CaseContext>,
): Promise<[string, string | null][]> {
  const results: [string, string | null][] = [];
  for (const [name, entry] of Object.entries(cases)) {
    const { on, run } = typeof entry === "function" ? { on: EVERYWHERE, run: entry } : entry;
    if (!on.includes(runtime)) continue;
    try {
      await run({ runtime, ...createContext() } as CaseContext);
      results.push([name, null]);
    } catch (error) {
      results.push([name, `${error}\n${error?.stack}${error?.cause ? `\n${error.cause}` : ""}`]);
    }
  }
  return results;
}
