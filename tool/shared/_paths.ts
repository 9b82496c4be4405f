import { UsageError } from "@plinth/std/cli";
import { getFileSystem } from "../../_internal/runtime/files.ts";

/** Returns whether `path` and one of `others` lead to the same existing file. `-` is none. */
export async function isAnyOfFiles(path: string, others: readonly string[]): Promise<boolean> {
  const [target, ...candidates] = await Promise.all(
    [path, ...others].map((name) =>
      name === "-" ? undefined : getFileSystem().realPath(name).catch(() => undefined)
    ),
  );
  return target !== undefined && candidates.includes(target);
}

/** Throws if `out` is one of `inputs`, under any name. `subject` starts the message. */
export async function protectInputs(subject: string, out: string, inputs: string[]): Promise<void> {
  if (!await isAnyOfFiles(out, inputs)) return;
  throw new UsageError(`${subject} would replace ${out}; choose another --out`);
}
