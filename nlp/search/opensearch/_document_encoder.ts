// Encodes a document as an OpenSearch `_source`.
import { getProperty } from "../../../_internal/objects.ts";
import { type Analyzer, getMarker, isStopwordTerm } from "../analysis/_analyzer.ts";
import { getDistinctValues } from "../schema/_stored_value.ts";
import { readDocument } from "../schema/_document.ts";
import type { IndexSettings } from "../schema/_index_settings.ts";
import type { DocumentId } from "../options.ts";
import type { Json } from "./_client.ts";
import {
  DERIVED,
  encodeFoldedTerm,
  encodeKeyword,
  escapeWord,
  KEY,
  TERM,
  WRITTEN,
} from "./_encoding.ts";
import type { IndexMapping } from "./_mapping.ts";

/** A word as it stands in a field's tokens, in its sequence, and in the vocabulary. */
interface EncodedWord {
  tokens: string;
  foldedTerm: string;
  entry: string | undefined;
  /** Its key and itself, if the key itself would be stemmed to another. */
  variantEntry: string | undefined;
}

const MAX_CACHE_SIZE = 100_000;
/** A longer word is never offered as a completion. */
const MAX_ENTRY_LENGTH = 40;

/** In microseconds. Among equal scores the document that was set first leads. */
let lastOrder = 0;

export class DocumentEncoder {
  readonly #settings: IndexSettings;
  readonly #mapping: IndexMapping;
  readonly #analyzer: Analyzer;
  readonly #wordCache = new Map<string, EncodedWord>();

  constructor(settings: IndexSettings, mapping: IndexMapping, analyzer: Analyzer) {
    this.#settings = settings;
    this.#mapping = mapping;
    this.#analyzer = analyzer;
  }

  /** One line of JSON. */
  encodeDocument(id: DocumentId, document: object): string {
    const { texts, stored = "{}" } = readDocument(id, document, this.#settings);
    lastOrder = Math.max(lastOrder + 1, Date.now() * 1000);
    const source: Json = { id: JSON.stringify(id), stored, order: lastOrder };
    const seen = new Set<EncodedWord>();
    this.#mapping.fields.forEach((names, field) => {
      const tokens: string[] = [];
      source[names.sequence] = texts[field]!.flatMap((text) => this.#read(text, tokens, seen));
      source[names.tokens] = tokens.join(" ");
    });
    source.words = [...new Set([...seen].flatMap(({ entry }) => entry ?? []))];
    source.spellings = [
      ...new Set([...seen].flatMap(({ variantEntry: normalized }) => normalized ?? [])),
    ];
    const properties = JSON.parse(stored);
    for (const [name, column] of this.#mapping.columns) {
      source[column] = getDistinctValues(getProperty(properties, name)).map(encodeKeyword);
    }
    return JSON.stringify(source);
  }

  /** Gives the text's sequence as it is written and, if it has compounds, in their parts. */
  #read(text: string, tokens: string[], seen: Set<EncodedWord>): string[] {
    const written: string[] = [];
    const split: string[] = [];
    let hasParts = false;
    let isWhole = false;
    for (const tokenizer = this.#analyzer.tokenize(text); tokenizer.next();) {
      const { kind } = tokenizer;
      const encoded = this.#encodeWord(tokenizer.word);
      tokens.push(encoded.tokens);
      seen.add(encoded);
      if (kind === "joined") continue;
      if (kind !== "part") written.push(encoded.foldedTerm);
      else if (isWhole) split.pop();
      split.push(encoded.foldedTerm);
      isWhole = kind !== "part";
      hasParts ||= !isWhole;
    }
    return (hasParts ? [written, split] : [written]).map((foldedTerms) => foldedTerms.join(" "));
  }

  #encodeWord(word: string): EncodedWord {
    let encoded = this.#wordCache.get(word);
    if (encoded) return encoded;
    const analyzer = this.#analyzer;
    const term = analyzer.getTerm(word);
    const foldedTerm = encodeFoldedTerm(analyzer, word);
    const foldedWord = analyzer.foldWord(word);
    const key = isStopwordTerm(term) ? undefined : escapeWord(foldedWord);
    encoded = {
      tokens: [TERM + escapeWord(term), foldedTerm, ...key ? [KEY + key] : []].join(" "),
      foldedTerm,
      variantEntry:
        key && foldedWord !== word && encodeFoldedTerm(analyzer, foldedWord) !== foldedTerm
          ? `${key} ${escapeWord(word)}`
          : undefined,
      entry: key && word.length <= MAX_ENTRY_LENGTH
        ? `${getMarker(word) ? DERIVED : WRITTEN}${key} ${escapeWord(word)}`
        : undefined,
    };
    if (this.#wordCache.size === MAX_CACHE_SIZE) this.#wordCache.clear();
    if (word.length <= MAX_ENTRY_LENGTH) this.#wordCache.set(word, encoded);
    return encoded;
  }
}
