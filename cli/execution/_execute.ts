import { formatValue, getErrorMessage } from "../../_internal/format_value.ts";
import { RunContexts } from "./_context.ts";
import { formatHelp } from "../terminal/_help.ts";
import type { Host, RunOutcome } from "../terminal/_host.ts";
import type { CommandNode } from "../definition/_command_node.ts";
import { maskSecret } from "../parser/_redact.ts";
import { type ArgvParser, createUnknownCommandError, parseArgv } from "../parser/_argv_parser.ts";
import { printable } from "../terminal/_style.ts";
import { resolve, type Resolved, resolveValue, runAsync } from "../parser/_resolve_values.ts";
import type { ValueSource } from "../definition.ts";
import { UsageError } from "../usage_error.ts";

/** Handlers' own types were checked against their definitions, and are forgotten here. */
type Callback = (context: never) => unknown;

function toExitCode(outcome: unknown): number | undefined {
  if (typeof outcome !== "number") return undefined;
  // The system keeps one byte, so 256 would pass for success.
  if (Number.isInteger(outcome) && outcome >= 0 && outcome <= 255) return outcome;
  throw new RangeError(`Cannot exit with ${formatValue(outcome)}: return an integer from 0 to 255`);
}

function getValueSource(node: CommandNode, { sources }: Resolved, key: string): ValueSource {
  const parameter = [...node.options, ...node.arguments].find((each) => each.key === key);
  if (parameter) return sources.get(parameter) ?? "default";
  throw new TypeError(
    `Cannot get the source of ${formatValue(key)}: pass the key of an option or argument`,
  );
}

/** One run of a command, from its words to its exit code. */
export class Execution {
  readonly #host: Host;
  readonly #parser: ArgvParser;
  readonly #contexts: RunContexts;
  #values: Resolved | undefined;

  constructor(root: CommandNode, argv: readonly string[], host: Host) {
    this.#host = host;
    this.#parser = parseArgv(root, argv);
    this.#contexts = new RunContexts(host, this.#parser.node);
  }

  async finish(): Promise<RunOutcome> {
    let returned: number | undefined;
    let failure: { error: unknown } | undefined;
    let abandoned: boolean;
    try {
      returned = await this.#dispatch();
    } catch (error) {
      failure = { error };
      await this.#report(error);
    } finally {
      abandoned = this.#contexts.isAsking;
      await this.#contexts.close();
      await this.#host.noticeInterrupts();
    }
    const code = failure ? this.#getExitCode(failure.error) : returned ?? this.#host.abortCode ?? 0;
    return { code, returned: returned !== undefined, abandoned };
  }

  async #dispatch(): Promise<number | undefined> {
    const { node, provided, handoff, error } = this.#parser;
    if (this.#parser.isAmbiguous) throw error;
    for (const [option, words] of provided) {
      if (!option.action) continue;
      const value = await runAsync(resolveValue(option, words));
      if (value !== false) return toExitCode(await option.action(this.#contexts.create({}), value));
    }
    if (error) throw error;
    if (handoff?.kind === "external") {
      const { runExternal } = await import("./_external.ts");
      return await runExternal(node, handoff.name, handoff.words, this.#host);
    }
    if (handoff) {
      return void this.#host.write("stdout", await this.#builtIn(handoff.name, handoff.words));
    }
    if (!node.definition.run) {
      const names = node.visibleChildren.map(({ definition }) => definition.name);
      const choices = names.length > 0 ? `: choose from ${names.join(", ")}` : "";
      throw new UsageError(`Missing command${choices}`, { kind: "missing-command" });
    }
    const values = this.#values = await runAsync(
      resolve(this.#parser, this.#host.readVariable, () => this.#host.canAsk),
    );
    if (values.missing.length > 0) {
      const { askForMissing } = await import("../prompts/_run_prompt.ts");
      await askForMissing(
        values,
        () => this.#host.canAsk,
        (request) => this.#contexts.ask(request),
      );
    }
    if (node.lineage.some(({ definition }) => definition.after)) this.#host.catchInterrupts();
    return await this.#runFrom(0, values);
  }

  async #builtIn(name: string, words: string[]): Promise<string> {
    let { node } = this.#parser;
    if (name === "completions") {
      const { createCompletionsCommand: completionsCommand } = await import(
        "../completions/_completions.ts"
      );
      return await completionsCommand(node, words);
    }
    for (const word of words.filter((word) => !word.startsWith("-"))) {
      if (word === "completions" && node.builtInCommands.has(word)) {
        return await this.#builtIn(word, ["--help"]);
      }
      const child = node.child(word);
      if (!child && !node.builtInCommands.has(word)) throw createUnknownCommandError(node, word);
      node = child ?? node;
    }
    return `${formatHelp(node, this.#host.screen)}\n`;
  }

  /** Runs the hooks of the command at `depth` around everything below it. */
  async #runFrom(depth: number, values: Resolved): Promise<number | undefined> {
    const { node } = this.#parser;
    const level = node.lineage[depth];
    const source = (key: string): ValueSource => getValueSource(node, values, key);
    if (!level) {
      const { options, args, rest } = values;
      return toExitCode(
        await this.#untilAborted(node.definition.run!, { options, args, rest, source }),
      );
    }
    const { before, after } = level.definition;
    const options = level === node ? values.options : Object.fromEntries(
      level.options.filter(({ global }) => global).map(({ key }) => [key, values.options[key]]),
    );
    if (before) await this.#untilAborted(before, { options, source });
    if (!after) return await this.#runFrom(depth + 1, values);
    let code: number | undefined;
    try {
      code = await this.#runFrom(depth + 1, values);
    } catch (error) {
      // A hook that fails while tidying up must not hide the first failure.
      await this.#call(after, { options, source, code: this.#getExitCode(error), error })
        .catch((second) => this.#report(second));
      throw error;
    }
    await this.#call(after, {
      options,
      source,
      code: code ?? this.#host.abortCode ?? 0,
      error: undefined,
    });
    return code;
  }

  async #call(callback: Callback, extra: object): Promise<unknown> {
    return await callback(this.#contexts.create(extra) as never);
  }

  /** Code that never took the signal cannot heed it, so an abort does not wait for that code. */
  async #untilAborted(callback: Callback, extra: object): Promise<unknown> {
    if (this.#host.abortCode !== undefined) throw this.#host.signal.reason;
    const { promise: abandoned, reject } = Promise.withResolvers<never>();
    const stopListening = this.#host.onAbort((reason) =>
      this.#contexts.observesAbort || reject(reason)
    );
    try {
      return await Promise.race([this.#call(callback, extra), abandoned]);
    } finally {
      stopListening();
      await this.#host.noticeInterrupts();
    }
  }

  #isAbort(error: unknown): boolean {
    if (this.#host.abortCode === undefined) return false;
    const { reason } = this.#host.signal;
    return error === reason || (error instanceof Error &&
      (error.cause === reason || error.name === "AbortError" || error.name === "BrokenPipe"));
  }

  #getExitCode(error: unknown): number {
    if (this.#isAbort(error)) return this.#host.abortCode!;
    return error instanceof UsageError ? 2 : 1;
  }

  async #report(error: unknown): Promise<void> {
    if (this.#isAbort(error)) return;
    const { node } = this.#parser;
    const name = node.path.join(" ");
    let text = `${name}: `;
    if (error instanceof UsageError) {
      text += `${error.message}${/[.?!]$/.test(error.message) ? "" : "."} See "${name} --help".`;
    } else {
      const { showCauses = true } = node.lineage[0]!.definition;
      const detail = this.#host.showsStacks ? "stacks" : showCauses ? "causes" : "message";
      text += await import("./_format_error.ts")
        .then(({ formatError }) => formatError(error, detail))
        // The failure may be one that keeps modules from loading too, such as too many open files.
        .catch(() => getErrorMessage(error));
    }
    for (const { secret, key, label } of [...node.options, ...node.arguments]) {
      const value = secret && this.#values?.[label.startsWith("-") ? "options" : "args"][key];
      for (const item of [value].flat()) {
        if (typeof item === "string") text = maskSecret(text, item);
      }
    }
    // Tabs align the caret under a source excerpt.
    text = text.split("\t").map((part) => printable(part, "\n")).join("\t");
    text = node.formatter("formatError")?.({ command: node.path, error, text }) ?? text;
    if (text !== "") this.#host.write("stderr", `${text}\n`);
  }
}
