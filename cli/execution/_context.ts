import { type OptionNames, validateOptions } from "../../_internal/validation.ts";
import { formatHelp } from "../terminal/_help.ts";
import type { Host } from "../terminal/_host.ts";
import type { CommandNode } from "../definition/_command_node.ts";
import { style } from "../terminal/_style.ts";
import { formatTable } from "../terminal/_table.ts";
import type {
  Ask,
  ConfirmOptions,
  MultiselectOptions,
  PasswordOptions,
  SelectOptions,
  TextOptions,
} from "../ask.ts";
import type { BaseContext } from "../base_context.ts";
import { createProgress } from "../progress.ts";
import type { Progress } from "../progress_options.ts";
import type { Request } from "../prompts/_question.ts";

const QUESTION_OPTIONS = {
  confirm: { default: true } satisfies OptionNames<ConfirmOptions>,
  text: { default: true, placeholder: true, validate: true } satisfies OptionNames<TextOptions>,
  password: { validate: true } satisfies OptionNames<PasswordOptions>,
  select: { default: true } satisfies OptionNames<SelectOptions<unknown>>,
  multiselect: { default: true, required: true } satisfies OptionNames<MultiselectOptions<unknown>>,
};

/** One promise for all, since separate imports may settle in any order, and questions must not. */
let asking: Promise<typeof import("../prompts/_run_prompt.ts")> | undefined;

/** Makes the contexts of one run, which share its streams, and tidies up after them. */
export class RunContexts {
  readonly #host: Host;
  readonly #node: CommandNode;
  readonly #bars: Progress[] = [];
  #stdin: ReadableStream<Uint8Array> | undefined;
  #stdoutTaken = false;
  #signalTaken = false;
  #openQuestions = 0;
  #closing: AbortController | undefined;

  constructor(host: Host, node: CommandNode) {
    this.#host = host;
    this.#node = node;
  }

  /** Whether user code will learn of an abort: it has taken the signal, or waits for an answer. */
  get observesAbort(): boolean {
    return this.#signalTaken || this.isAsking;
  }

  get isAsking(): boolean {
    return this.#openQuestions > 0;
  }

  async ask<T>(request: Request): Promise<T> {
    const closing = this.#closing ??= new AbortController();
    const signal = AbortSignal.any([this.#host.signal, closing.signal]);
    this.#openQuestions++;
    try {
      const { answer } = await (asking ??= import("../prompts/_run_prompt.ts"));
      return await answer(request, this.#host, signal) as T;
    } catch (error) {
      // The run is over, so nobody is left to catch this.
      if (closing.signal.aborted) return await new Promise(() => {});
      throw error;
    } finally {
      this.#openQuestions--;
    }
  }

  #questions(): Ask {
    const host = this.#host;
    const ask = async <T>(request: Request, options: object | undefined): Promise<T> => {
      validateOptions("ask question", options, QUESTION_OPTIONS[request.kind]);
      return await this.ask({ ...options, ...request });
    };
    return {
      get available(): boolean {
        return host.canAsk;
      },
      confirm: (message, options) => ask({ kind: "confirm", message }, options),
      text: (message, options) => ask({ kind: "text", message }, options),
      password: (message, options) => ask({ kind: "password", message }, options),
      select: (message, choices, options) => ask({ kind: "select", message, choices }, options),
      multiselect: (message, choices, options) =>
        ask({ kind: "multiselect", message, choices }, options),
    };
  }

  /** The costly members are getters, so that a command pays only for those it names. */
  create<Extra extends object>(extra: Extra): BaseContext & Extra {
    const host = this.#host;
    const takeSignal = (): AbortSignal => {
      if (!this.#signalTaken) host.catchInterrupts();
      this.#signalTaken = true;
      return host.signal;
    };
    const takeStdin = (): ReadableStream<Uint8Array> => this.#stdin ??= host.openStdin();
    let colored: boolean | undefined;
    const color = (): boolean => colored ??= host.screen.color;
    let stdout: WritableStream<Uint8Array> | undefined;
    const takeStdout = (): WritableStream<Uint8Array> => {
      this.#stdoutTaken = true;
      return stdout ??= new WritableStream({ write: (chunk) => host.write("stdout", chunk) });
    };
    return {
      ...extra,
      command: this.#node.path,
      get signal(): AbortSignal {
        return takeSignal();
      },
      get stdin(): ReadableStream<Uint8Array> {
        return takeStdin();
      },
      get stdout(): WritableStream<Uint8Array> {
        return takeStdout();
      },
      get color(): boolean {
        return color();
      },
      get isTerminal(): boolean {
        return host.isTerminal;
      },
      ask: this.#questions(),
      style: (styles, text) => style(styles, text, color()),
      table(rows, options = {}): void {
        const lines = formatTable(rows, options, host.columns, color());
        if (lines.length > 0) host.write("stdout", `${lines.join("\n")}\n`);
      },
      print: (line = "") => host.write("stdout", `${line}\n`),
      printError: (line = "") => host.write("stderr", `${line}\n`),
      help: () => formatHelp(this.#node, host.screen),
      progress: (options = {}) => {
        const bar = createProgress(options, host.showsProgress);
        this.#bars.push(bar);
        return bar;
      },
    };
  }

  async close(): Promise<void> {
    for (const bar of this.#bars) bar.close();
    this.#closing?.abort();
    // Writes that nobody awaited drain within one turn of the event loop.
    if (this.#stdoutTaken) await new Promise((resolve) => setTimeout(resolve));
  }
}
