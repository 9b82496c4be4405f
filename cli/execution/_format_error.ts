// Whatever was thrown, as the lines that a command's user reads.
import { inspect } from "../../_internal/runtime/host.ts";

const MAX_DEPTH = 8;
const MAX_LISTED = 20;
const MAX_OBJECT_LENGTH = 500;

/** Each level includes the previous one. */
export type ErrorDetail = "message" | "causes" | "stacks";

interface Thrown {
  name?: unknown;
  message?: unknown;
  stack?: unknown;
  cause?: unknown;
  errors?: unknown;
  error?: unknown;
  suppressed?: unknown;
}

function getInnerErrors({ name, errors, error, suppressed }: Thrown): unknown[] {
  // `using` throws this when the work fails and then its disposal too.
  if (name === "SuppressedError") return [suppressed, error];
  return Array.isArray(errors) ? errors : [];
}

function getHeadline(thrown: Thrown, parts: unknown[]): string {
  const { message, name } = thrown;
  if (typeof message === "string" && message.trim() !== "" && name !== "SuppressedError") {
    return message;
  }
  if (parts.length > 0) return parts.length === 1 ? "1 error" : `${parts.length} errors`;
  if (thrown instanceof Error) return thrown.name;
  const hasOwnText = typeof thrown.toString === "function" && !Array.isArray(thrown) &&
    thrown.toString !== Object.prototype.toString;
  const text = hasOwnText ? String(thrown) : inspect(thrown).replace(/\n\s*/g, " ");
  return text.length > MAX_OBJECT_LENGTH ? `${text.slice(0, MAX_OBJECT_LENGTH)}…` : text;
}

/** Whether a message quotes `text`, as many do with their cause. */
function containsQuote(message: string, text: string): boolean {
  const start = message.indexOf(text);
  const neighbours = message.charAt(start - 1) + message.charAt(start + text.length);
  return start >= 0 && !/[\p{L}\p{N}]/u.test(neighbours);
}

/** An error's own message, and the lines that go below it. */
function formatLines(
  error: unknown,
  detail: ErrorDetail,
  ancestors: unknown[],
): [string, ...string[]] {
  const stacks = detail === "stacks";
  if (typeof error !== "object" || error === null) return [String(error)];
  const thrown: Thrown = error;
  const parts = getInnerErrors(thrown);
  const head = getHeadline(thrown, parts);
  const lines = stacks
    ? String(thrown.stack).split("\n").filter((line) => /^\s+at /.test(line))
    : [];
  const path = [...ancestors, error];
  const isUnvisited = (inner: unknown): boolean =>
    !path.includes(inner) && path.length <= MAX_DEPTH;
  const listed = parts.slice(0, MAX_LISTED).filter(isUnvisited).map((part) =>
    formatLines(part, detail, path)
  );
  if (error instanceof AggregateError || listed.some(([text]) => !containsQuote(head, text))) {
    for (const [text, ...below] of listed) {
      lines.push(`  - ${text.replaceAll("\n", "\n    ")}`, ...below.map((line) => `  ${line}`));
    }
    if (parts.length > MAX_LISTED) lines.push(`  and ${parts.length - MAX_LISTED} more`);
  }
  if (
    detail !== "message" && thrown.cause !== undefined && thrown.cause !== null &&
    isUnvisited(thrown.cause)
  ) {
    const [text, ...below] = formatLines(thrown.cause, detail, path);
    if (stacks || !containsQuote(head, text)) {
      lines.push(`  caused by: ${text.replaceAll("\n", "\n    ")}`);
    }
    lines.push(...below);
  }
  return [head, ...lines];
}

/** The message, and below it those of the errors that it gathers and of its causes. */
export function formatError(error: unknown, detail: ErrorDetail): string {
  return formatLines(error, detail, []).join("\n");
}
