// The commands of `plinth yaml` that only read.
import { toPrintable } from "@plinth/std/cli";
import { parseDocument, type Path, Tagged, type YamlDocument, YamlError } from "@plinth/std/yaml";
import { type Context, readValues, readYaml } from "./_files.ts";
import { findPaths } from "./_paths.ts";
import { openTargets } from "./_targets.ts";
import { parseStandaloneValue } from "./_values.ts";
import { formatError, replaceOptionWithFlag } from "../shared/_errors.ts";

type AtPath = Context<{ file: string; path: string }>;

const { rawJSON } = JSON as unknown as { rawJSON(text: string): unknown };

/** Every value that the path and the flags mean. With `--default`, a document may give none. */
async function findValues(
  context: AtPath,
  verb: string,
): Promise<[YamlDocument, Path | undefined][]> {
  const { args: { file, path }, options } = context;
  const { targets } = await openTargets(context, file);
  const found = targets.selectDocuments(path).flatMap((doc): [YamlDocument, Path | undefined][] => {
    const paths = findPaths(doc, path);
    const isMissing = paths.length === 0 && options.default !== undefined &&
      (options.all || options.where !== undefined);
    return isMissing ? [[doc, undefined]] : paths.map((match) => [doc, match]);
  });
  if (found.length === 0 && options.default === undefined) {
    throw targets.createMissingError(verb, path);
  }
  return found;
}

export async function runGet(context: AtPath): Promise<void> {
  const { options, print } = context;
  const asJson = options.json || options.compact;
  let hasBlocks = false;
  function formatDefault(): string {
    if (!asJson) return options.default!;
    const value = parseStandaloneValue(options.default!, options);
    return toJson(typeof value === "string" ? value : value.get(), options.compact);
  }
  const shown = (await findValues(context, "get")).map(([doc, path]) => {
    const value = path === undefined ? null : doc.get(path);
    if (value === null && options.default !== undefined) return formatDefault();
    if (asJson) return toJson(value, options.compact);
    if (typeof value === "string" || typeof value === "boolean" || value === null) {
      return `${value}`;
    }
    const content = value instanceof Tagged ? value.value : value;
    if (typeof content === "string") return content;
    hasBlocks ||= typeof content === "object" && !(content instanceof Date);
    return typeof value === "object"
      ? doc.stringify(path)!.slice(0, -1)
      : getNumberText(doc, path!);
  });
  print(shown.length > 0 ? shown.join(hasBlocks ? "\n---\n" : "\n") : formatDefault());
}

/** A number as it is written, without the tag and quotes that `!!int "5"` has. */
function getNumberText(doc: YamlDocument, path: Path): string {
  const local = doc.text(path)!;
  const written = local.startsWith("*") ? doc.stringify(path)!.trimEnd() : local;
  return written.replace(/^!\S* /, "").replace(/^["'](.*)["']$/, "$1");
}

export async function runKeys(context: AtPath): Promise<void> {
  const { options, print } = context;
  const lists = (await findValues(context, "list the keys of")).map(([doc, path]) =>
    doc.keys(path)!
  );
  const asJson = options.json || options.compact;
  const lines = asJson ? lists.map((list) => toJson(list, options.compact)) : lists.flat();
  if (lines.length > 0) print(lines.join("\n"));
}

export async function runLength(context: AtPath): Promise<void> {
  const lengths = (await findValues(context, "measure")).map(([doc, path]) => {
    const value = doc.get(path);
    const content = value instanceof Tagged ? value.value : value;
    if (typeof content === "string") return [...content].length;
    if (typeof content === "number") return getNumberText(doc, path!).length;
    const isScalar = typeof content !== "object" || content instanceof Date ||
      content instanceof Uint8Array;
    return isScalar ? doc.stringify(path)!.length - 1 : doc.keys(path)!.length;
  });
  context.print(lengths.join("\n"));
}

export async function runJson(context: Context<{ file: string }>): Promise<void> {
  const { args: { file }, options, print } = context;
  let values: unknown[];
  if (options.index === undefined && options.where === undefined) {
    values = await readValues(context, file);
  } else {
    const { targets } = await openTargets(context, file);
    if (targets.documents.length === 0) throw targets.createMissingError("print", "JSON");
    values = targets.documents.map((doc) => doc.get());
  }
  print(
    (values.length > 0 ? values : [null]).map((one) => toJson(one, options.compact)).join("\n"),
  );
}

export async function runFromJson(context: Context<{ file: string }>): Promise<void> {
  const { decodeText } = await import("@plinth/std/nlp");
  const content = await readYaml(context, context.args.file, (bytes, options) => {
    const { text } = decodeText(bytes, { encoding: options.encoding });
    const values = splitJson(text);
    if (values.length === 0) throw new SyntaxError("it holds no JSON");
    return values.map(({ start, end }) => {
      const source = text.slice(start, end);
      try {
        JSON.parse(source);
        // In brackets, a lone scalar is known for JSON too.
        const doc = parseDocument(`[${source}]`, { ...options, version: "1.2", fileName: "JSON" });
        return doc.stringify([0])!;
      } catch (cause) {
        const line = text.slice(0, start).split("\n").length;
        const reason = cause instanceof YamlError
          ? replaceOptionWithFlag(cause.issues[0]!.message, cause.option)
          : formatError(cause);
        throw new SyntaxError(`in the JSON that starts on line ${line}: ${reason}`, { cause });
      }
    });
  });
  context.print(content.join("---\n").slice(0, -1));
}

/** The extent of each of the values that follow one another, as in JSON Lines. */
function splitJson(text: string): { start: number; end: number }[] {
  const values: { start: number; end: number }[] = [];
  let depth = 0;
  for (
    const { 0: token, index } of text.matchAll(/"[^"\\]*(?:\\.[^"\\]*)*"?|[[\]{}]|[^\s"[\]{}]+/g)
  ) {
    if (depth <= 0) values.push({ start: index, end: index });
    if (token === "[" || token === "{") depth++;
    else if (token === "]" || token === "}") depth--;
    values.at(-1)!.end = index + token.length;
  }
  return values;
}

export async function runCheck(context: Context<{ files: string[] }>): Promise<number> {
  let code = 0;
  for (const file of context.args.files) {
    try {
      await readValues(context, file);
    } catch (error) {
      // Tabs align the caret under the excerpt.
      context.printError((error as Error).message.replace(/[^\t\n]+/g, toPrintable));
      code = 1;
    }
  }
  return code;
}

function toJson(value: unknown, compact = false): string {
  return JSON.stringify(value, (key, item): unknown => {
    if (item instanceof Uint8Array) return item.toBase64();
    if (typeof item === "bigint") return rawJSON(String(item));
    if (typeof item !== "number" || Number.isFinite(item)) return item;
    throw new RangeError(`Cannot write ${key || "the value"} as JSON: JSON has no ${item}`);
  }, compact ? 0 : 2);
}
