// `plinth pdf text` and `plinth pdf info`.
import { type BaseContext, type TableCell, toPrintable } from "@plinth/std/cli";
import type { OpenedPdf, PdfField, PdfOutlineItem } from "@plinth/std/pdf";
import { openFile, parsePageRanges, type PdfContext, withFileName } from "./_files.ts";
import { formatError } from "../shared/_errors.ts";
import { formatCount } from "../shared/_format.ts";
import { protectInputs } from "../shared/_paths.ts";

type ReadContext<Options> = PdfContext<{ files: string[] }, { json: boolean } & Options>;

/** Calls `read` for each file, continuing after a failure. Returns the exit code. */
async function forEachFile(
  run: ReadContext<unknown>,
  read: (file: OpenedPdf, path: string) => Promise<void> | void,
): Promise<number> {
  let code = 0;
  for (const path of run.args.files) {
    try {
      const file = await openFile(path, run);
      await withFileName(path, () => read(file, path));
    } catch (error) {
      if (run.args.files.length === 1 || (error as Error).name === "AbortError") throw error;
      run.printError(`${run.command.join(" ")}: ${formatError(error)}`);
      code = 1;
    }
  }
  return code;
}

export async function runText(
  run: ReadContext<{ pages?: string; out?: string; layout: boolean }>,
): Promise<number> {
  const { json, out = "-" } = run.options;
  if (out !== "-") await protectInputs("The text", out, run.args.files);
  const writer = run.stdout.getWriter();
  const parts: Uint8Array<ArrayBuffer>[] = [];
  const code = await forEachFile(run, async (file, path) => {
    const numbers = parsePageRanges(file, run.options.pages);
    let blank = 0;
    for (const number of numbers) {
      const page = file.pages[number - 1]!;
      const text = await page.text({ layout: run.options.layout });
      if (text === "") blank++;
      const { width, height } = page;
      const words = json && await page.words();
      const bytes = new TextEncoder().encode(
        json
          ? `${JSON.stringify({ file: path, page: number, width, height, text, words })}\n`
          : `${text}\f`,
      );
      if (out === "-") await writer.write(bytes);
      else parts.push(bytes);
    }
    if (blank === 0) return;
    const ratio = `${blank} of ${formatCount(numbers.length, "page")}`;
    run.printError(`${toPrintable(path)}: no text on ${ratio}; a scan needs OCR first`);
  }).finally(() => writer.releaseLock());
  if (out !== "-" && parts.length > 0) {
    const { writeFileAtomic } = await import("../../_internal/files/write_file.ts");
    await withFileName(out, async () => writeFileAtomic(out, await new Blob(parts).bytes()));
  }
  return code;
}

function formatBookmarkLines(items: readonly PdfOutlineItem[], indent = ""): string[] {
  return items.flatMap(({ title, page, children }) => [
    `${indent}${title}${page === undefined ? "" : ` (page ${page})`}`,
    ...formatBookmarkLines(children, `${indent}  `),
  ]);
}

function formatBox({ box }: PdfField): string | undefined {
  if (!box) return undefined;
  const [x, y, width, height] = [box.x, box.y, box.width, box.height].map(Math.round);
  return `${width}x${height} at ${x},${y}`;
}

function formatField(field: PdfField): string {
  const { name, type, value, options, page, readOnly, label } = field;
  const kind = [type, readOnly && "read-only", page && `page ${page}`].filter(Boolean).join(", ");
  const details = [formatBox(field), label && JSON.stringify(label)].filter(Boolean).join(", ");
  const valueText = value === undefined || value === "" ? "" : ` = ${JSON.stringify(value)}`;
  return `${name} (${kind})${valueText}${options ? ` of ${JSON.stringify(options)}` : ""}${
    details && ` [${details}]`
  }`;
}

function listMetadata(file: OpenedPdf, path: string): [label: string, text: string][] {
  const sizes = new Set(
    file.pages.map(({ width, height }) => `${Math.round(width)} x ${Math.round(height)} pt`),
  );
  const metadata = {
    file: path,
    pages: file.pages.length,
    size: [...sizes].slice(0, 3).join(", ") + (sizes.size > 3 ? " and others" : ""),
    encrypted: file.encrypted ? "yes" : "no",
    standards: file.conformance.join(", ") || undefined,
    ...file.info,
  };
  return Object.entries(metadata).filter(([, value]) => value !== undefined).map(([key, value]) => [
    `${key[0]!.toUpperCase()}${key.slice(1)}:`,
    value instanceof Date ? value.toISOString().replace(".000", "") : String(value),
  ]);
}

function formatInfoLines(file: OpenedPdf, path: string): string[] {
  const lists = {
    Bookmarks: formatBookmarkLines(file.outline),
    Fields: file.fields.map(formatField),
    Attachments: file.attachments.map(({ name, type }) => type ? `${name} (${type})` : name),
  };
  return [
    ...listMetadata(file, path).map(([label, text]) => label.padEnd(11) + text),
    ...Object.entries(lists).flatMap(([title, lines]) =>
      lines.length === 0 ? [] : [`${title}:`, ...lines.map((line) => `  ${line}`)]
    ),
  ];
}

function formatBookmarkRows(items: readonly PdfOutlineItem[], indent = ""): TableCell[][] {
  return items.flatMap(({ title, page, children }) => [
    [indent + title, page],
    ...formatBookmarkRows(children, `${indent}  `),
  ]);
}

function printTables(file: OpenedPdf, path: string, { table, print }: BaseContext): void {
  table(listMetadata(file, path), { align: ["left", "left"] });
  const hasLabels = file.fields.some(({ label }) => label);
  const fields = file.fields.map((field) => [
    field.name,
    field.type,
    field.page,
    formatBox(field),
    [field.value ?? []].flat().join(", "),
    ...hasLabels ? [field.label] : [],
    field.options?.join(", "),
  ]);
  const fieldHeader = ["Field", "Type", "Page", "Box", "Value", ...hasLabels ? ["Label"] : []];
  const hasOptions = file.fields.some(({ options }) => options);
  const lists: [string[], TableCell[][]][] = [
    [["Bookmark", "Page"], formatBookmarkRows(file.outline)],
    [[...fieldHeader, ...hasOptions ? ["Options"] : []], fields],
    [["Attachment", "Type"], file.attachments.map(({ name, type }) => [name, type])],
  ];
  for (const [header, rows] of lists.filter(([, rows]) => rows.length > 0)) {
    print();
    const align = header.map((title) => title === "Page" ? "right" : "left");
    table(rows.map((row) => row.slice(0, header.length)), { header, align });
  }
}

export function runInfo(run: ReadContext<unknown>): Promise<number> {
  let count = 0;
  return forEachFile(run, (file, path) => {
    if (run.options.json) {
      const { pages, encrypted, conformance, info, outline, fields, attachments } = file;
      const sizes = pages.map(({ width, height, rotation }) => ({ width, height, rotation }));
      const metadata = { file: path, pages: pages.length, encrypted, conformance, ...info };
      return run.print(JSON.stringify({ ...metadata, sizes, outline, fields, attachments }));
    }
    if (run.isTerminal) {
      if (count++ > 0) run.print();
      return printTables(file, path, run);
    }
    const lines = formatInfoLines(file, path).map((line) => line.replace(/\p{Cc}/gu, " "));
    run.print((count++ > 0 ? "\n" : "") + lines.join("\n"));
  });
}
