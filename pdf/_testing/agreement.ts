// The F1 score of two extracted texts, over words and over bigrams.

const listWords = (text) => text.normalize("NFKC").toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? [];
const listPairs = (words) => words.slice(1).map((word, i) => `${words[i]} ${word}`);

function f1(expected, found) {
  const left = Map.groupBy(expected, (item) => item);
  const shared = found.filter((item) => left.get(item)?.pop()).length;
  return expected.length + found.length === 0 ? 1 : 2 * shared / (expected.length + found.length);
}

export function measureAgreement(expected: string, found: string) {
  const a = listWords(expected);
  const b = listWords(found);
  return { words: f1(a, b), pairs: f1(listPairs(a), listPairs(b)) };
}
