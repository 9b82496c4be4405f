import { countNgrams, type Ngram, ngramKey } from "./ngrams.ts";

/** Returns each n-gram's relative frequency in the sentence, by {@linkcode ngramKey}. */
export function termFrequencies(sentence: readonly Ngram[]): Map<string, number> {
  return new Map(
    Array.from(countNgrams(sentence), ([key, { count }]) => [key, count / sentence.length]),
  );
}

/** The {@linkcode termIdf} of every n-gram in the corpus, by {@linkcode ngramKey}. */
export function inverseDocumentFrequencies(
  corpus: readonly (readonly Ngram[])[],
): Map<string, number> {
  const documentFrequencies = new Map<string, number>();
  for (const sentence of corpus) {
    for (const key of countNgrams(sentence).keys()) {
      documentFrequencies.set(key, (documentFrequencies.get(key) ?? 0) + 1);
    }
  }
  return new Map(
    Array.from(documentFrequencies, ([key, count]) => [key, Math.log2(corpus.length / count)]),
  );
}

/** `log2(sentences / sentences that hold the n-gram)`, or 0 if none does. */
export function termIdf(gram: Ngram, corpus: readonly (readonly Ngram[])[]): number {
  const key = ngramKey(gram);
  const documentFrequencies = corpus.filter((sentence) =>
    sentence.some((other) => ngramKey(other) === key)
  );
  return documentFrequencies.length === 0
    ? 0
    : Math.log2(corpus.length / documentFrequencies.length);
}

/** Returns the n-gram's relative frequency in the sentence, times its {@linkcode termIdf}. */
export function tfIdf(
  gram: Ngram,
  sentence: readonly Ngram[],
  corpus: readonly (readonly Ngram[])[],
): number {
  return (termFrequencies(sentence).get(ngramKey(gram)) ?? 0) * termIdf(gram, corpus);
}
