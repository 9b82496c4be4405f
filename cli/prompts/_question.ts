// What is asked, and which answers it takes, whoever gives them.
import { formatValue, getErrorMessage } from "../../_internal/format_value.ts";
import { redactReason } from "../parser/_redact.ts";
import { printable } from "../terminal/_style.ts";
import type { Choice } from "../ask.ts";
import { UsageError } from "../usage_error.ts";

/** A question as the program puts it. */
export interface Request {
  kind: "confirm" | "text" | "password" | "select" | "multiselect";
  message: string;
  choices?: Iterable<Choice>;
  default?: unknown;
  placeholder?: string;
  required?: boolean;
  validate?(answer: never): unknown;
}

export interface Item {
  value: unknown;
  label: string;
  description: string;
}

/** A request that has been checked, with texts that are safe to show. */
export interface Question extends Omit<Request, "choices"> {
  items: Item[];
}

function toItem(choice: Choice): Item {
  const { value, label = String(value), description = "" } =
    typeof choice === "object" && choice !== null ? choice : { value: choice };
  return { value, label: printable(String(label)), description: printable(String(description)) };
}

export function createQuestion(request: Request): Question {
  const { kind, choices = [], default: fallback, required } = request;
  const message = printable(String(request.message), "\n");
  const reject = (reason: string): never => {
    throw new TypeError(`Cannot ask ${formatValue(message)}: ${reason}`);
  };
  if (typeof choices === "string") reject("its choices are one string; pass an array");
  const items = Array.from(choices, toItem);
  if (items.length === 0 && (kind === "select" || (kind === "multiselect" && required))) {
    reject("it has no choices");
  }
  if (fallback !== undefined && kind.endsWith("select")) {
    if (kind === "multiselect" && !Array.isArray(fallback)) reject("its default is no array");
    const values = new Set(items.map(({ value }) => value));
    for (const value of kind === "select" ? [fallback] : fallback as unknown[]) {
      if (!values.has(value)) reject(`its default ${formatValue(value)} is no choice`);
    }
  }
  return { ...request, message, items };
}

/** Why the question does not take `answer`, if it does not. */
export async function findValidationError(
  question: Question,
  answer: unknown,
): Promise<string | undefined> {
  if (question.required && Array.isArray(answer) && answer.length === 0) {
    return "Choose at least one";
  }
  let verdict: unknown;
  try {
    verdict = await question.validate?.(answer as never);
  } catch (error) {
    verdict = getErrorMessage(error);
  }
  if (verdict !== false && typeof verdict !== "string") return undefined;
  const reason = verdict || "That is not allowed";
  return printable(question.kind === "password" ? redactReason(reason, answer as string) : reason);
}

export function createUnansweredError({ message }: Question, reason: string): UsageError {
  return new UsageError(`Cannot ask "${message.replaceAll("\n", " ")}": ${reason}`, {
    kind: "required",
    subject: message,
  });
}

/** The answer of a question that nobody is asked: the scripted one, or else its default. */
export async function answerFromScript(question: Question, provided: unknown): Promise<unknown> {
  const { kind, items, message, default: fallback } = question;
  const reject = (reason: string): never => {
    throw new UsageError(`Invalid answer to "${message.replaceAll("\n", " ")}": ${reason}`, {
      kind: "invalid-value",
      subject: message,
    });
  };
  const pick = (expected: unknown): Item =>
    items.find(({ value }) => Object.is(value, expected)) ??
      items.find(({ label }) => label === String(expected)) ??
      reject(`choose from ${items.map(({ label }) => label).join(", ")}`);
  let answer = (provided === "" && kind === "text" ? fallback : undefined) ?? provided ?? fallback;
  if (answer === undefined) throw createUnansweredError(question, "there is no terminal");
  if (kind === "select") answer = pick(answer).value;
  else if (kind === "multiselect") {
    const picked = new Set([answer].flat().map(pick));
    answer = items.filter((item) => picked.has(item)).map(({ value }) => value);
  } else if (kind === "confirm") {
    if (typeof answer !== "boolean") reject("expected true or false");
  } else if (typeof answer === "string" || typeof answer === "number") answer = String(answer);
  else reject("expected text");
  const reason = await findValidationError(question, answer);
  return reason === undefined ? answer : reject(reason);
}
