// The commands of `plinth yaml` that change a file. Each makes all of its edits, or none.
import { UsageError } from "@plinth/std/cli";
import { parseStream, type Path, YamlDocument } from "@plinth/std/yaml";
import { type Context, getDisplayName, type Options, readYaml, writeEdited } from "./_files.ts";
import { type Overlay, pairDocuments, splitMatchPaths } from "./_merge.ts";
import { assertUnambiguous, expandWildcards, isQuery } from "./_paths.ts";
import { openTargets, type Targets } from "./_targets.ts";
import { continuesOldType, createValueResolver } from "./_values.ts";

/** Makes one edit, and returns `false` if there is nothing at the path to edit. */
type Action = (doc: YamlDocument, path: Path) => unknown;

interface Edit {
  verb: string;
  path: string;
  action: Action;
}

interface Verb {
  /** The name of the word after PATH, if there is one. */
  operand?: string;
  prepare(word: string, options: Options): Action;
}

function isRoot(path: Path): boolean {
  return path.length === 0 || path === ".";
}

/** `".$KEY"` with an unset variable is the root. */
function assertKeepsStructure(doc: YamlDocument, value: unknown): void {
  const isStructured = (data: unknown): boolean => typeof data === "object" && data !== null;
  const replacement = value instanceof YamlDocument ? value.get() : value;
  if (!isStructured(doc.get()) || isStructured(replacement)) return;
  throw new UsageError("a scalar would replace the whole document; add --verbatim to do that");
}

function assertNotEmpty(path: string): void {
  if (path === "") throw new UsageError("PATH is empty; write . for the whole document");
}

const VERBS = {
  set: {
    operand: "VALUE",
    prepare(word, options): Action {
      if (options.verbatim) return (doc, path) => doc.setText(path, word);
      const resolveValue = createValueResolver(word, options, true);
      return (doc, path) => {
        const value = resolveValue({ doc, path });
        if (isRoot(path)) assertKeepsStructure(doc, value);
        const isBare = value === word && !options.string && continuesOldType({ doc, path }, word);
        return isBare ? doc.setText(path, word) : doc.set(path, value);
      };
    },
  },
  append: {
    operand: "VALUE",
    prepare(word, options): Action {
      const resolveValue = options.verbatim ? undefined : createValueResolver(word, options, false);
      return (doc, path) => {
        const getItemPath = (index: number): Path =>
          typeof path === "string" ? `${path}[${index}]` : [...path, index];
        const length = doc.has(getItemPath(0)) ? doc.keys(path)!.length : 0;
        doc.append(
          path,
          resolveValue?.({ doc, path: getItemPath(Math.max(0, length - 1)) }) ?? null,
        );
        if (!resolveValue) doc.setText(getItemPath(length), word);
      };
    },
  },
  rename: {
    operand: "NAME",
    prepare(word, options): Action {
      const name = /^(?:0|[1-9]\d{0,14})$/.test(word) && !options.string ? Number(word) : word;
      return (doc, path) => doc.has(path) && doc.rename(path, name);
    },
  },
  delete: { prepare: (): Action => (doc, path) => doc.delete(path) },
} satisfies Record<string, Verb>;

type VerbName = keyof typeof VERBS;

/** Takes the words of one edit off the front of `words`. */
function takeEdit(verb: VerbName, words: string[], options: Options): Edit {
  const { operand, prepare }: Verb = VERBS[verb];
  const [path, word] = words.splice(0, operand ? 2 : 1);
  if (path === undefined) throw new UsageError(`the last ${verb} has no PATH`);
  assertNotEmpty(path);
  if (operand && word === undefined) {
    throw new UsageError(`${path} has no ${operand}; put quotes around one with spaces`);
  }
  return { verb, path, action: prepare(word ?? "", options) };
}

/** Runs a command whose words are one edit after another, all of one kind. */
export async function runRepeatedEdit(
  context: Context,
  verb: VerbName,
  file: string,
  words: string[],
): Promise<void> {
  const edits: Edit[] = [];
  while (words.length > 0) edits.push(takeEdit(verb, words, context.options));
  await editTargets(context, file, (targets) => applyEdits(targets, edits));
}

export async function runEdit(context: Context<{ file: string; edits: string[] }>): Promise<void> {
  const words = [...context.args.edits];
  const edits: Edit[] = [];
  while (words.length > 0) {
    const verb = words.shift()!;
    if (!Object.hasOwn(VERBS, verb)) {
      throw new UsageError(`${verb} is no edit; start each with ${Object.keys(VERBS).join(", ")}`);
    }
    edits.push(takeEdit(verb as VerbName, words, context.options));
  }
  await editTargets(context, context.args.file, (targets) => applyEdits(targets, edits));
}

export async function runMerge(
  context: Context<{ file: string; others: string[] }> & { options: { at: string } },
): Promise<void> {
  const { args: { file, others }, options: { at } } = context;
  if ([file, ...others].filter((name) => name === "-").length > 1) {
    throw new UsageError("only one file can be standard input");
  }
  assertNotEmpty(at);
  const matchPaths = splitMatchPaths(context.options.matchBy ?? []);
  const files: Overlay[][] = [];
  for (const other of others) {
    const { documents } = await readYaml(context, other, parseStream);
    const filled = documents.filter((document) => document.text() !== "");
    files.push(filled.map((document) => ({ document, fileName: getDisplayName(other) })));
  }
  await editTargets(context, file, (targets) => {
    const documents = matchPaths.length > 0 ? targets.documents : targets.selectDocuments(at, true);
    if (documents.length === 0) throw targets.createMissingError("merge into", at);
    let editCount = 0;
    for (const [document, overlays] of pairDocuments(documents, files, matchPaths, isRoot(at))) {
      const action: Action = (doc, path) => overlays.forEach((overlay) => doc.merge(overlay, path));
      editCount += applyEdit(document, { verb: "merge into", path: at, action });
    }
    if (editCount === 0) throw targets.createMissingError("merge into", at);
  });
}

function mayCreate(verb: string): boolean {
  return verb !== "delete" && verb !== "rename";
}

/** Returns the number of values that it edited. */
function applyEdit(doc: YamlDocument, { verb, path, action }: Edit): number {
  if (isQuery(path)) return doc.editEach(path, (match) => action(doc, match));
  const paths = expandWildcards(doc, path);
  // Deleting an item changes the indexes after it.
  if (verb === "delete" && /[*\]]$/.test(path)) paths.reverse();
  return paths.filter((expanded) => {
    if (mayCreate(verb)) assertUnambiguous(doc, expanded);
    return action(doc, expanded) !== false;
  }).length;
}

function applyEdits(targets: Targets, edits: readonly Edit[]): void {
  for (const edit of edits) {
    const { verb, path } = edit;
    if (verb === "delete" && path === "." && targets.removeSelected()) continue;
    let editCount = 0;
    for (const doc of targets.selectDocuments(path, mayCreate(verb))) {
      editCount += applyEdit(doc, edit);
    }
    if (editCount === 0) throw targets.createMissingError(verb, path);
  }
}

function editTargets(
  context: Context,
  file: string,
  edit: (targets: Targets) => void,
): Promise<void> {
  return writeEdited(context, file, async () => {
    const { targets, toBytes } = await openTargets(context, file);
    const original = targets.source.toString();
    edit(targets);
    return { bytes: toBytes(), isChanged: targets.source.toString() !== original };
  });
}
