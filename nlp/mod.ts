/**
 * Tokens, n-grams, stemmers, tf-idf and full-text search.
 *
 * ```ts
 * import { SearchIndex } from "@plinth/std/nlp";
 * import assert from "node:assert/strict";
 *
 * const index = new SearchIndex({ fields: ["text"] });
 * index.set("a", { text: "A shock wave" });
 * assert.equal(index.search("waves")[0]?.id, "a");
 * ```
 *
 * @module
 */
export type { DecodedText, DecodeTextOptions } from "../_internal/text.ts";
export { decodeText } from "./text/decode_text.ts";
export { LancasterStemmer, type LancasterStemmerOptions } from "./text/lancaster.ts";
export type { Language } from "./text/_language.ts";
export { loadLanguage } from "./text/load_language.ts";
export {
  countVectorize,
  mostFrequentNgrams,
  type Ngram,
  ngramKey,
  ngrams,
} from "./vectors/ngrams.ts";
export { connectIndex } from "./search/connect_index.ts";
export { SearchIndexFormatError } from "./search/format_error.ts";
export type {
  DocumentId,
  FacetCount,
  LoadIndexOptions,
  MatchOptions,
  QueryHit,
  QueryOptions,
  QueryResult,
  SearchHit,
  SearchIndexOptions,
  SearchOptions,
  StoredConditions,
  StoredValue,
  SuggestOptions,
  Synonyms,
} from "./search/options.ts";
export {
  type ConnectIndexOptions,
  type FailedDocument,
  type RemoteIndex,
  RemoteIndexError,
} from "./search/remote_index.ts";
export { SearchIndex } from "./search/search_index.ts";
export type { Snippet, SnippetOptions } from "./search/snippet.ts";
export { cosineSimilarity, type SparseMatrix, type SparseVector } from "./vectors/sparse.ts";
export { stemEnglish } from "./text/stem_english.ts";
export {
  ENGLISH_STOPWORDS,
  removeStopwords,
  type RemoveStopwordsOptions,
} from "./text/stopwords.ts";
export { inverseDocumentFrequencies, termFrequencies, termIdf, tfIdf } from "./vectors/tf_idf.ts";
export { removePunctuation, tokenize } from "./text/tokens.ts";
export { TfidfVectorizer, type TfidfVectorizerJson } from "./vectors/vectorizer.ts";
export type { DocumentFrequency, TfidfVectorizerOptions } from "./vectors/vectorizer_options.ts";
