import { sortByCodePoint } from "./_sort_strings.ts";
import type { StringTable } from "../_string_table.ts";
import type { TermCounts } from "./_term_counts.ts";
import type { DocumentFrequency, VectorizerSettings } from "./vectorizer_options.ts";

/** The columns of a fitted vectorizer. */
export interface Vocabulary {
  /** Each term's id in the table that counted it. */
  ids: Uint32Array;
  terms: string[];
  idf: Float64Array;
}

/** The terms that the settings keep, by code point. */
export function selectVocabulary(
  table: StringTable,
  { indptr, terms, counts }: TermCounts,
  { minDf, maxDf, maxFeatures = Infinity }: VectorizerSettings,
): Vocabulary {
  const documents = indptr.length - 1;
  if (table.size === 0) {
    throw new RangeError(
      `Cannot fit the vectorizer: the ${documents} texts contain no terms; stop words and single ` +
        `characters do not count`,
    );
  }
  const documentFrequencies = new Uint32Array(table.size);
  const totals = new Float64Array(table.size);
  for (let i = 0; i < terms.length; i++) {
    documentFrequencies[terms[i]!]!++;
    totals[terms[i]!]! += counts[i]!;
  }
  const toDocumentCount = (limit: DocumentFrequency): number =>
    typeof limit === "number" ? limit : limit.fraction * documents;
  const min = toDocumentCount(minDf);
  const max = toDocumentCount(maxDf);
  const kept = new Uint32Array(table.size);
  let count = 0;
  for (let id = 0; id < table.size; id++) {
    if (documentFrequencies[id]! >= min && documentFrequencies[id]! <= max) kept[count++] = id;
  }
  if (count === 0) {
    throw new RangeError(
      `Cannot fit the vectorizer: no term is in at least ${min} and at most ${max} of the ` +
        `${documents} texts; lower minDf or raise maxDf`,
    );
  }
  let ids = sortByCodePoint(table, kept.subarray(0, count));
  if (count > maxFeatures) {
    // The sort is stable, so ties stay in order of code point.
    const byTotal = [...ids].sort((a, b) => totals[b]! - totals[a]!);
    ids = sortByCodePoint(table, new Uint32Array(byTotal.slice(0, maxFeatures)));
  }
  const idf = new Float64Array(ids.length);
  for (let i = 0; i < ids.length; i++) {
    idf[i] = Math.log((1 + documents) / (1 + documentFrequencies[ids[i]!]!)) + 1;
  }
  return { ids, terms: table.getStrings(ids), idf };
}
