// Puts the library's errors in the command's terms, by their fields.
import { UsageError } from "@plinth/std/cli";
import { describeFileError } from "../../_internal/files/read_file.ts";

/** The options whose flags have other names. */
const FLAGS_BY_OPTION = new Map([
  ["fallbackEncoding", "--encoding"],
  ["fonts", "--font"],
  ["indexPath", "--index"],
]);

/** Replaces the name of `option`, which the library writes in backticks, with its flag. */
export function replaceOptionWithFlag(text: string, option: string | undefined): string {
  if (option === undefined) return text;
  const flag = FLAGS_BY_OPTION.get(option) ??
    `--${option.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
  return text.replaceAll(`\`${option}\``, flag);
}

/** Returns the `detail` of `error` or else its message, with its `option` as a flag. */
export function formatError(error: unknown): string {
  const { detail, option } = Object(error) as { detail?: string; option?: string };
  return replaceOptionWithFlag(detail ?? describeFileError(error), option);
}

/** Returns whether `error` ends a prompt or the run, so that no file's name belongs in it. */
export function isInterruption(error: unknown): boolean {
  return error instanceof UsageError || (error as Error | undefined)?.name === "AbortError";
}
