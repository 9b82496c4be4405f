// Exact counts of keywords, however many there are and however they are spread over shards.
import type { Json } from "./_client.ts";
import type { Aggregation, SearchClient } from "./_search_client.ts";

export interface FacetRequest {
  field: string;
  /** How many of the most frequent are needed. */
  limit: number;
  /** Escaped. Only keywords that begin so are counted. */
  prefix?: string;
}

/** Each shard reports this many, and a page has as many. */
const BUCKET_COUNT = 2000;

/** Returns a terms aggregation, which can be sent with the search and is usually exact. */
export function createTermsAggregation({ field, limit, prefix }: FacetRequest): Json {
  const size = Math.max(1, Math.min(limit, BUCKET_COUNT));
  const include = prefix && `${prefix}.*`;
  return { terms: { field, size, shard_size: BUCKET_COUNT, include } };
}

/** At least the `limit` most frequent keywords among the hits of `query`. */
export async function fetchFacetCounts(
  searchClient: SearchClient,
  query: Json,
  facetRequest: FacetRequest,
  first?: Aggregation,
): Promise<{ key: string; count: number }[]> {
  const fetchAggregation = async (counts: Json): Promise<Aggregation> =>
    (await searchClient.aggregate({ query, aggs: { counts } })).aggregations.counts!;
  const { field, limit, prefix } = facetRequest;
  first ??= await fetchAggregation(createTermsAggregation(facetRequest));
  const isEnough = first.sum_other_doc_count === 0 || limit <= BUCKET_COUNT;
  // Suggestions need no exact counts, and paging would walk through all words of their documents.
  if (isEnough && (first.doc_count_error_upper_bound === 0 || prefix !== undefined)) {
    return first.buckets.map(({ key, doc_count }) => ({ key, count: doc_count }));
  }
  const counts = [];
  const encoder = [{ value: { terms: { field } } }];
  let after: Json | undefined;
  while (true) {
    const page = await fetchAggregation({
      composite: { size: BUCKET_COUNT, sources: encoder, after },
    });
    for (const bucket of page.buckets) {
      const { value: key } = bucket.key as unknown as { value: string };
      if (key.startsWith(prefix ?? "")) counts.push({ key, count: bucket.doc_count });
    }
    if (page.buckets.length < BUCKET_COUNT) return counts;
    after = page.after_key;
  }
}
