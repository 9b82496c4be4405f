/** Edits between two words, where swapping two neighbours counts as one. */
function computeEditDistance(a: string, b: string): number {
  let older: number[] = [];
  let previous = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      const replaced = previous[j - 1]! + Number(a[i - 1] !== b[j - 1]);
      const swapped = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      row[j] = Math.min(previous[j]! + 1, row[j - 1]! + 1, swapped ? older[j - 2]! + 1 : replaced);
    }
    [older, previous] = [previous, row];
  }
  return previous[b.length]!;
}

/** The candidate that `typed` is a near miss of, or the start of, if there is one. */
export function findSuggestion(input: string, candidates: Iterable<string>): string | undefined {
  const word = input.toLowerCase();
  let best: string | undefined;
  let minDistance = word.length > 4 ? 3 : Math.min(2, word.length);
  let longer: string | undefined;
  for (const candidate of candidates) {
    const other = candidate.toLowerCase();
    if (word.length > 1 && other.startsWith(word)) longer ??= candidate;
    if (Math.abs(other.length - word.length) >= minDistance) continue;
    const edits = computeEditDistance(word, other);
    if (edits < minDistance) [best, minDistance] = [candidate, edits];
  }
  return best ?? longer;
}

/** The `count` candidates that are most like `typed`, those that hold it first. */
export function findNearest(input: string, candidates: readonly string[], count: number): string[] {
  const word = input.toLowerCase().slice(0, 200);
  const scoreDistance = (other: string): number =>
    other.includes(word)
      ? -1 / other.length
      : computeEditDistance(word, other.slice(-200)) / Math.max(word.length, other.length);
  return candidates.map((candidate) => ({ candidate, far: scoreDistance(candidate.toLowerCase()) }))
    .sort((a, b) => a.far - b.far).slice(0, count).map(({ candidate }) => candidate);
}
