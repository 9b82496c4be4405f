/** Scores by document, with a list of the documents that have one, so that clearing is cheap. */
export class ScoreAccumulator {
  values = new Float64Array(0);
  documents = new Int32Array(1);
  count = 0;

  /** Clears the scores, and ensures a capacity of `size` documents. */
  reset(size: number): void {
    const { values, documents, count } = this;
    if (size > values.length) {
      this.values = new Float64Array(Math.ceil(size * 1.25));
      this.documents = new Int32Array(this.values.length + 1);
    } else if (count > size / 8) values.fill(0);
    else for (let i = 0; i < count; i++) values[documents[i]!] = 0;
    this.count = 0;
  }

  /** Adds `weight × contributions[i]` to the score of `sourceDocuments[i]`. */
  add(
    sourceDocuments: Int32Array,
    contributions: Float64Array,
    length: number,
    weight: number,
  ): void {
    const { values, documents } = this;
    let { count } = this;
    for (let i = 0; i < length; i++) {
      const document = sourceDocuments[i]!;
      const before = values[document]!;
      // Branchless: always written, and counted only if new.
      documents[count] = document;
      count += +(before === 0);
      values[document] = before + weight * contributions[i]!;
    }
    this.count = count;
  }

  /** Like `add`, but keeps the greater in place of the sum. */
  maximize(
    sourceDocuments: Int32Array,
    contributions: Float64Array,
    length: number,
    weight: number,
  ): void {
    const { values, documents } = this;
    let { count } = this;
    for (let i = 0; i < length; i++) {
      const document = documents[count] = sourceDocuments[i]!;
      const before = values[document]!;
      count += +(before === 0);
      values[document] = Math.max(before, weight * contributions[i]!);
    }
    this.count = count;
  }
}
