// Reads the files of a book for `plinth pdf`.
import { realpath } from "node:fs/promises";
import { basename, dirname, isAbsolute, join, relative, sep } from "node:path";
import { decodeText } from "@plinth/std/nlp";
import { type MarkdownFile, parseBookSummary } from "@plinth/std/pdf";
import { readLimited } from "../../_internal/files/read_file.ts";
import { withFileName } from "./_files.ts";

interface Book {
  readonly baseDirectory: string;
  /** The chapters' paths from the working directory. */
  readonly paths: string[];
  readonly chapters: MarkdownFile[];
}

/** `files` are the chapters, or one `SUMMARY.md`. */
export async function readBook(
  files: string[],
  maxBytes: number,
  encoding: string | undefined,
): Promise<Book> {
  const readText = (path: string): Promise<string> =>
    withFileName(
      path,
      async () => decodeText(await readLimited(path, maxBytes), { encoding }).text,
    );
  const baseDirectory = dirname(files[0]!);
  let paths = files;
  if (files.length === 1) {
    paths = (await parseBookSummary(await readText(files[0]!))).map((path) =>
      join(baseDirectory, path)
    );
    if (paths.length === 0) throw new Error(`${files[0]}: it links to no Markdown file`);
    const root = await realpath(baseDirectory);
    for (const path of paths) {
      const inside = relative(root, await withFileName(path, () => realpath(path)));
      if (inside.split(sep)[0] !== ".." && !isAbsolute(inside)) continue;
      throw new Error(`${path}: it is a symlink out of the directory of ${basename(files[0]!)}`);
    }
  }
  const chapters: MarkdownFile[] = [];
  for (const path of paths) {
    chapters.push({ path: relative(baseDirectory, path), text: await readText(path) });
  }
  return { baseDirectory, paths, chapters };
}
