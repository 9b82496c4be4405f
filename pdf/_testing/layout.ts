import { renderPdf } from "../mod.ts";
import { checkWithQpdf } from "./readers.ts";

/** Pages of 300 by 240 points that hold ten lines. */
export const SMALL = { size: [300, 240], margin: 45, fontSize: 10, lineHeight: 1.5 };

/** A checked file of small pages. */
export async function renderSmallPages(blocks, options = {}) {
  return await checkWithQpdf(await renderPdf(blocks, { ...SMALL, ...options }));
}

export function createLabels(prefix: string, count: number) {
  return Array.from({ length: count }, (_, i) => `${prefix}${i + 1}`);
}

/** A paragraph of so many lines. */
export function createLines(prefix: string, count: number) {
  return { type: "paragraph", text: createLabels(prefix, count).join("\n") };
}

export const paragraph = (text, more = {}) => ({ type: "paragraph", text, ...more });
