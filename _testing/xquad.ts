import { getCorpusPath } from "./files.ts";

/** XQuAD in one language: each question has one relevant paragraph. It needs the `corpus`. */
export function loadXquad(language: string) {
  const { data } = JSON.parse(
    Deno.readTextFileSync(getCorpusPath("xquad", `xquad.${language}.json`)),
  );
  const paragraphs = data.flatMap((article) => article.paragraphs);
  const texts: string[] = paragraphs.map(({ context }) => context);
  const questions: { id: number; question: string }[] = paragraphs.flatMap(({ qas }, id) =>
    qas.map(({ question }) => ({ id, question }))
  );
  /** The mean nDCG@10 of a search that returns indexes into `texts`. */
  function computeNdcg(search: (question: string) => unknown[]): number {
    return questions.reduce((sum, { id, question }) => {
      const rank = search(question).slice(0, 10).indexOf(id);
      return sum + (rank < 0 ? 0 : 1 / Math.log2(rank + 2));
    }, 0) / questions.length;
  }
  return { texts, questions, computeNdcg };
}
