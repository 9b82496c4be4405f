import type { PdfTable } from "./opened.ts";

/** A spreadsheet reads these as numbers, and cannot read them as formulas. */
const SIGNED_NUMBER = /^[-+−]\s?\p{Sc}?[\d.,\s]*(?:[eE][-+]?\d+)?\s?[%\p{Sc}]?$/u;

function formatField(text: string): string {
  let field = text.replace(/\p{Cc}/gu, " ");
  if (field.length < 64 && SIGNED_NUMBER.test(field)) field = field.replace(/^−(?=.)/, "-");
  else if (/^\s*[-+=@＝＋－＠]/.test(field)) field = `'${field}`;
  // Spreadsheets in many locales split at a semicolon.
  return /[",;]/.test(field)
    ? `"${field.replaceAll('"', '""').replace(/;(?=\s*[-+=@])/g, ";'")}"`
    : field;
}

/**
 * Formats a table as CSV. A cell that a spreadsheet would evaluate as a formula gets a leading
 * apostrophe, and a negative number stays a number.
 *
 * @param table A result of {@linkcode OpenedPage.tables}.
 * @returns One line for each row, each ending in a line feed.
 */
export function formatCsv(table: Pick<PdfTable, "rows">): string {
  return table.rows.map((row) => `${row.map(formatField).join(",")}\n`).join("");
}
