// Pairs the documents of the files of `plinth yaml merge`.
import { UsageError } from "@plinth/std/cli";
import type { Path, YamlDocument } from "@plinth/std/yaml";
import { findPaths } from "./_paths.ts";

/** A non-empty document of a file that is merged in. */
export interface Overlay {
  document: YamlDocument;
  fileName: string;
}

const MATCH_BY_HINT = "pair the documents with --match-by, as in --match-by kind,metadata.name";

/** Splits at the commas outside brackets and quotes. */
export function splitMatchPaths(lists: readonly string[]): string[] {
  return lists.flatMap((list) => {
    const paths = list.match(/(?:"(?:[^"\\]|\\.)*"|'[^']*'|\[[^\]]*\]|[^,])+/g);
    if (!paths) throw new UsageError("--match-by needs a path, such as kind");
    return paths.map((path) => path.trim());
  });
}

/** The values at `path` as JSON, or `undefined` if there are none. */
function serializeValues(document: YamlDocument, path: string): string | undefined {
  const values = findPaths(document, path).map((match: Path) => document.get(match));
  if (values.length === 0) return undefined;
  const replacer = (_key: string, value: unknown): unknown =>
    typeof value === "bigint" ? String(value) : value;
  return JSON.stringify(values, replacer).slice(1, -1);
}

/** Throws if the merge would turn a Kubernetes resource into another one. */
function assertSameResource({ document, fileName }: Overlay, targets: YamlDocument[]): void {
  for (const path of targets.length > 1 ? ["kind", "metadata.name"] : ["kind"]) {
    const expected = serializeValues(document, path);
    if (expected === undefined) continue;
    const values = targets.flatMap((target) => serializeValues(target, path) ?? []);
    const isConflict = targets.length > 1
      ? new Set(values).size > 1
      : document.has("apiVersion") && targets[0]!.has("apiVersion");
    const actual = values.find((value) => value !== expected);
    if (!isConflict || actual === undefined) continue;
    throw new Error(
      `Cannot merge ${fileName}: its ${path} ${expected} would replace ${actual}; ${MATCH_BY_HINT}`,
    );
  }
}

/** The overlays of each target, in order. Without `matchPaths`, each overlay goes into every target. */
export function pairDocuments(
  targets: readonly YamlDocument[],
  files: readonly (readonly Overlay[])[],
  matchPaths: readonly string[],
  isAtRoot: boolean,
): Map<YamlDocument, YamlDocument[]> {
  const getIdentity = (document: YamlDocument): string =>
    matchPaths.map((path) => `${path} ${serializeValues(document, path) ?? "absent"}`).join(", ");
  const targetsByIdentity = Map.groupBy(targets, getIdentity);
  const pairs = new Map(targets.map((target): [YamlDocument, YamlDocument[]] => [target, []]));
  for (const overlays of files) {
    if (matchPaths.length === 0 && overlays.length > 1) {
      throw new Error(
        `Cannot merge ${
          overlays[0]!.fileName
        }: it has ${overlays.length} documents; ${MATCH_BY_HINT}`,
      );
    }
    for (const overlay of overlays) {
      const { document, fileName } = overlay;
      const identity = getIdentity(document);
      const isAnonymous = matchPaths.length > 0 &&
        matchPaths.every((path) => serializeValues(document, path) === undefined);
      const matches = isAnonymous ? undefined : targetsByIdentity.get(identity);
      if (!matches) {
        throw new Error(`Cannot merge ${fileName}: no document matches the one with ${identity}`);
      }
      if (isAtRoot) assertSameResource(overlay, matches);
      for (const target of matches) pairs.get(target)!.push(document);
    }
  }
  return pairs;
}
