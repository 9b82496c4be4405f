import { growArray } from "../../_arrays.ts";

export interface ScoredDocument {
  document: number;
  score: number;
}

/** Collects the top k documents in a min-heap. Ties go to the lower document number. */
export class TopDocsCollector {
  /** The score of the worst hit once there are `limit`, and below any score until then. */
  threshold = -1;
  limit = 0;
  #size = 0;
  #documents = new Int32Array(0);
  #scores = new Float64Array(0);

  reset(limit: number): void {
    this.limit = limit;
    this.threshold = -1;
    this.#size = 0;
  }

  /** The document whose score is `threshold`. */
  get worstDocument(): number {
    return this.#documents[0]!;
  }

  isCompetitive(document: number, score: number): boolean {
    return score > this.threshold || (score === this.threshold && document < this.#documents[0]!);
  }

  /** Adds a document for which `isCompetitive` is true. */
  add(document: number, score: number): void {
    if (this.#size === this.limit) this.#siftDown(document, score, 0);
    else {
      if (this.#size === this.#scores.length) {
        this.#documents = growArray(this.#documents, this.#size + 1);
        this.#scores = growArray(this.#scores, this.#size + 1);
      }
      this.#documents[this.#size] = document;
      this.#scores[this.#size++] = score;
      if (this.#size < this.limit) return;
      this.#heapify();
    }
    this.threshold = this.#scores[0]!;
  }

  /** Removes and returns the documents, best first. */
  drain(): ScoredDocument[] {
    const documents = this.#documents;
    const scores = this.#scores;
    if (this.#size < this.limit) this.#heapify();
    const hits: ScoredDocument[] = [];
    while (this.#size > 0) {
      hits.push({ document: documents[0]!, score: scores[0]! });
      const last = --this.#size;
      this.#siftDown(documents[last]!, scores[last]!, 0);
    }
    return hits.reverse();
  }

  #heapify(): void {
    for (let index = this.#size - 1 >> 1; index >= 0; index--) {
      this.#siftDown(this.#documents[index]!, this.#scores[index]!, index);
    }
  }

  #isWorse(index: number, document: number, score: number): boolean {
    const heapScore = this.#scores[index]!;
    return heapScore < score || (heapScore === score && this.#documents[index]! > document);
  }

  #siftDown(document: number, score: number, index: number): void {
    const documents = this.#documents;
    const scores = this.#scores;
    const size = this.#size;
    for (let child = index * 2 + 1; child < size; child = index * 2 + 1) {
      if (child + 1 < size && this.#isWorse(child + 1, documents[child]!, scores[child]!)) child++;
      if (!this.#isWorse(child, document, score)) break;
      documents[index] = documents[child]!;
      scores[index] = scores[child]!;
      index = child;
    }
    documents[index] = document;
    scores[index] = score;
  }
}
