// Finds who answers a question: the `answers` of a test, the person at the terminal, or its default.
// Options and arguments with a `prompt` become questions here.
import { getErrorMessage } from "../../_internal/format_value.ts";
import type { Host } from "../terminal/_host.ts";
import type { Parameter } from "../definition/_parameter.ts";
import {
  findConflict,
  reasons,
  type Resolved,
  resolveValue,
  runAsync,
} from "../parser/_resolve_values.ts";
import { PromptSession } from "./_prompt_session.ts";
import { answerFromScript, createQuestion, type Request } from "./_question.ts";

/** Concurrent questions are asked one at a time. */
let iteration: Promise<unknown> = Promise.resolve();

export async function answer(request: Request, host: Host, signal: AbortSignal): Promise<unknown> {
  const question = createQuestion(request);
  signal.throwIfAborted();
  if (question.kind === "multiselect" && question.items.length === 0) return [];
  if (host.answers || !host.canAsk) return await answerFromScript(question, host.answers?.shift());
  const answered = iteration.then(async () => {
    await host.noticeInterrupts();
    signal.throwIfAborted();
    return await new PromptSession(question, host).run(signal);
  });
  iteration = answered.catch(() => {});
  return await answered;
}

/** The list item that omits an optional value. */
const NONE = Symbol("none");

function createRequest(parameter: Parameter): Request {
  const { prompt: message = "", type, choices, multiple, required, secret } = parameter;
  const fallback = parameter.default;
  if (choices && multiple) return { kind: "multiselect", message, choices, default: fallback };
  if (choices) {
    const none = required || fallback !== undefined ? [] : [{ value: NONE, label: "None" }];
    return { kind: "select", message, choices: [...choices, ...none], default: fallback };
  }
  if (type === "boolean") {
    return { kind: "confirm", message, default: [fallback ?? false].flat()[0] };
  }
  return {
    kind: secret ? "password" : "text",
    message,
    default: fallback === undefined ? undefined : [fallback].flat().join(", "),
    placeholder: multiple ? "Several, with commas between" : undefined,
  };
}

function toArgumentWords({ multiple, type, secret }: Parameter, answer: unknown): string[] {
  if (Array.isArray(answer)) return answer.map(String);
  if (answer === NONE || (multiple && answer === false)) return [];
  const text = String(answer);
  const words = multiple && !secret ? text.split(",") : [text];
  return words.map((word) => multiple || type !== "string" ? word.trim() : word).filter(Boolean);
}

/** Fills in `values`, in the order of the definition. */
export async function askForMissing(
  values: Resolved,
  canAsk: () => boolean,
  ask: (request: Request) => Promise<unknown>,
): Promise<void> {
  const answered: Parameter[] = [];
  for (const parameter of values.missing) {
    const { key, label, required } = parameter;
    const target = label.startsWith("-") ? values.options : values.args;
    if (!canAsk() || answered.some((other) => findConflict(parameter, other))) {
      target[key] = await runAsync(resolveValue(parameter, []));
      continue;
    }
    const request = createRequest(parameter);
    // The value is made here, so that the parameter's own checks reject an answer at the prompt.
    const validate = async (answer: unknown): Promise<string | undefined> => {
      const words = toArgumentWords(parameter, answer);
      if (required && words.length === 0) return "An answer is needed";
      const isDefault = typeof answer === "string" && answer === request.default;
      try {
        target[key] = await runAsync(resolveValue(parameter, isDefault ? [] : words));
      } catch (error) {
        return reasons.get(error as object) ?? getErrorMessage(error);
      }
    };
    const answer = await ask({ ...request, validate });
    values.sources.set(parameter, "prompt");
    if (answer !== false && toArgumentWords(parameter, answer).length > 0) answered.push(parameter);
  }
}
