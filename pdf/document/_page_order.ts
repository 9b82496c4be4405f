// Orders and labels pages, where some were written after the pages that follow them.
import { name, type PdfDictionary, type PdfRef, type PdfValue } from "../syntax/objects/values.ts";

/** Unnumbered pages, which are written last and inserted after page `after`. */
export interface Insert {
  readonly after: number;
  readonly count: number;
}

/** `labels` give the printed page numbers, and i, ii, iii for inserted pages. */
export function orderPages(
  written: readonly PdfRef[],
  inserts: readonly Insert[],
): { pages: readonly PdfRef[]; labels?: PdfDictionary } {
  if (inserts.length === 0) return { pages: written };
  const numbered = inserts.reduce((left, { count }) => left - count, written.length);
  const pages: PdfRef[] = [];
  const Nums: PdfValue[] = [];
  function append(from: number, to: number, style: string, start: number): void {
    if (from < to) Nums.push(pages.length, { S: name(style), St: start });
    for (let i = from; i < to; i++) pages.push(written[i]!);
  }
  let body = 0;
  let extra = numbered;
  for (const { after, count } of inserts) {
    append(body, after, "D", body + 1);
    append(extra, extra + count, "r", extra - numbered + 1);
    body = after;
    extra += count;
  }
  append(body, numbered, "D", body + 1);
  return { pages, labels: { Nums } };
}
