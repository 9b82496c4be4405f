import { formatPath } from "../../_internal/path.ts";
import { type Position, YamlError, type YamlErrorCode, type YamlIssue } from "../error.ts";
import type { ParseOptions } from "../options.ts";

export type PathKeys = readonly (string | number)[];

/** An error at an offset, before its line and column are computed. */
export interface ErrorDetails {
  code: YamlErrorCode;
  /** The parse option that controls the failed check. */
  option?: keyof ParseOptions;
  message: string;
  offset: number;
  keys?: PathKeys | undefined;
  /** Whether `message` already includes the path. */
  messageHasPath?: boolean;
}

/** Characters shown on each side of the caret. */
const EXCERPT_RADIUS = 80;
const MAX_SHOWN_ISSUES = 100;

/** Turns offsets of one text into lines and columns. */
export class LineIndex {
  readonly #text: string;
  readonly #starts = [0];
  readonly #lineOffset: number;
  #last = { offset: 0, column: 1 };

  /** `before` counts the lines of the source that come before `text`. */
  constructor(text: string, before = 0) {
    this.#text = text;
    this.#lineOffset = before;
    const lineBreak = /\r\n?|\n/g;
    while (lineBreak.test(text)) this.#starts.push(lineBreak.lastIndex);
  }

  getPosition(offset: number): Position {
    let low = 0;
    for (let high = this.#starts.length - 1; low < high;) {
      const middle = (low + high + 1) >> 1;
      if (this.#starts[middle]! <= offset) low = middle;
      else high = middle - 1;
    }
    // Resuming from the last result keeps many errors on one long line linear.
    const start = this.#starts[low]!;
    const canResume = this.#last.offset >= start && this.#last.offset <= offset;
    let column = canResume ? this.#last.column : 1;
    for (let i = canResume ? this.#last.offset : start; i < offset; i++) {
      if ((this.#text.charCodeAt(i) & 0xfc00) !== 0xdc00) column++;
    }
    this.#last = { offset, column };
    return { line: this.#lineOffset + low + 1, column };
  }

  createError(
    errors: readonly ErrorDetails[],
    fileName: string | undefined,
    cause?: unknown,
  ): YamlError {
    const issues = errors.map(({ message, offset, keys }): YamlIssue => ({
      message,
      path: keys && formatPath(keys),
      ...this.getPosition(offset),
    }));
    const parts = issues.slice(0, MAX_SHOWN_ISSUES).map(({ message, path, line, column }, i) => {
      const subject = path && !errors[i]!.messageHasPath ? `${path}: ` : "";
      const excerpt = this.#formatExcerpt(errors[i]!.offset, line);
      return `${fileName ?? "YAML"}:${line}:${column}: ${subject}${message}\n${excerpt}`;
    });
    if (issues.length > MAX_SHOWN_ISSUES) {
      parts.push(`and ${issues.length - MAX_SHOWN_ISSUES} more`);
    }
    return new YamlError(parts.join("\n"), {
      issues: issues as [YamlIssue, ...YamlIssue[]],
      code: errors[0]!.code,
      option: errors[0]!.option,
      fileName,
      ...cause === undefined ? {} : { cause },
    });
  }

  #formatExcerpt(offset: number, line: number): string {
    const start = this.#starts[line - this.#lineOffset - 1]!;
    const from = Math.max(start, offset - EXCERPT_RADIUS);
    const before = (from > start ? "…" : "") + this.#text.slice(from, offset);
    const lineRest = this.#text.slice(offset, offset + EXCERPT_RADIUS + 1).split(/[\r\n]/, 1)[0]!;
    const after = lineRest.length > EXCERPT_RADIUS
      ? `${lineRest.slice(0, EXCERPT_RADIUS)}…`
      : lineRest;
    // A control character would act on the terminal.
    const shown = (before + after).toWellFormed().replace(/(?!\t)\p{Cc}/gu, "\uFFFD");
    return `${shown}\n${before.replace(/[^\t]/gu, " ")}^`;
  }
}

export function createErrorAt(
  text: string,
  errorDetails: ErrorDetails,
  fileName: string | undefined,
  cause?: unknown,
): YamlError {
  return new LineIndex(text).createError([errorDetails], fileName, cause);
}
