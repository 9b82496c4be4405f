import { SearchIndex } from "../../mod.ts";

/** Creates an index in which each text's id is its array index. */
export function createIndex(texts, options = {}) {
  const index = new SearchIndex({ fields: ["text"], ...options });
  texts.forEach((text, id) => index.set(id, { text }));
  return index;
}

export const searchIds = (index, query, options) =>
  index.search(query, options).map(({ id }) => id);
