import { type Event, YAMLException } from "js-yaml";
import { getFileSystem, toFilePath } from "../../_internal/runtime/files.ts";
import { type DecodedText, decodeText } from "../../_internal/text.ts";
import { throwInvalidArgument } from "../../_internal/validation.ts";
import { describeSyntaxError } from "./_syntax_hints.ts";
import { parseYamlEvents } from "./_events.ts";
import { detectEncoding } from "./_encoding.ts";
import { createErrorAt, type ErrorDetails } from "./_error_locations.ts";
import { DOCUMENT_OPTIONS, resolveSettings, type Settings } from "./_settings.ts";
import { YamlError } from "../error.ts";
import type { ParseOptions } from "../options.ts";

export function readText(source: string | Uint8Array, settings: Settings): DecodedText {
  if (typeof source !== "string" && !(source instanceof Uint8Array)) {
    throwInvalidArgument("read YAML", "source", "a string or a Uint8Array", source, TypeError);
  }
  assertWithinMaxSize(source.length, settings);
  if (typeof source === "string") {
    const bom = source.startsWith("\uFEFF");
    return { text: bom ? source.slice(1) : source, encoding: "utf-8", bom };
  }
  try {
    return decodeText(source, { encoding: settings.encoding ?? detectEncoding(source) });
  } catch (cause) {
    if (!(cause instanceof TypeError)) throw cause;
    const text = new TextDecoder().decode(source);
    const offset = Math.max(0, text.indexOf("\uFFFD"));
    const message = "the source is not valid in its encoding; save it as UTF-8, or name its " +
      'encoding (such as "windows-1252") in the `encoding` option';
    const errorDetails: ErrorDetails = {
      code: "ERR_ENCODING",
      option: "encoding",
      message,
      offset,
    };
    throw createErrorAt(text, errorDetails, settings.fileName, cause);
  }
}

export function assertWithinMaxSize(size: number, { maxSize, fileName }: Settings): void {
  if (size <= maxSize) return;
  const message = `the source is longer than ${maxSize}; raise \`maxSize\` to read it`;
  const issues = [{ message, line: 1, column: 1 }] as const;
  throw new YamlError(`${fileName ?? "YAML"}:1:1: ${message}`, {
    code: "ERR_LIMIT",
    option: "maxSize",
    issues,
    fileName,
  });
}

/** The bytes of a file, and the options with its name. It stops reading at the size limit. */
export async function readFile<Options extends ParseOptions>(
  path: string | URL,
  options: Options | undefined,
): Promise<[Uint8Array, Partial<Options> & ParseOptions]> {
  const settings = resolveSettings(options, DOCUMENT_OPTIONS);
  settings.fileName ??= toFilePath(path);
  const { fileName } = settings;
  const named = { ...options as Partial<Options>, fileName };
  await using file = await getFileSystem().open(path);
  const { size } = await file.stat();
  assertWithinMaxSize(size, settings);
  // A pipe has no size, and a file may grow.
  let bytes = new Uint8Array(size + 4096);
  for (let length = 0;;) {
    const count = await file.read(bytes.subarray(length));
    if (count === null) return [bytes.subarray(0, length), named];
    length += count;
    assertWithinMaxSize(length, settings);
    if (length === bytes.length) bytes = new Uint8Array(bytes.buffer.transfer(length * 2));
  }
}

export function describeDepthLimit({ maxDepth }: Settings): Omit<ErrorDetails, "offset"> {
  const message =
    `collections are nested more than ${maxDepth} deep; raise \`maxDepth\` to read them`;
  return { code: "ERR_LIMIT", option: "maxDepth", message };
}

export function readEvents(text: string, settings: Settings): Event[] {
  try {
    return parseYamlEvents(text, settings.maxDepth);
  } catch (cause) {
    if (cause instanceof RangeError) {
      const message = "collections are nested too deeply for the call stack";
      throw createErrorAt(
        text,
        { code: "ERR_LIMIT", message, offset: 0 },
        settings.fileName,
        cause,
      );
    }
    if (!(cause instanceof YAMLException)) throw cause;
    const offset = Math.min(cause.mark?.position ?? 0, text.length);
    const errorDetails: ErrorDetails = cause.reason.includes("maxDepth")
      ? { ...describeDepthLimit(settings), offset }
      : { code: "ERR_SYNTAX", message: describeSyntaxError(text, offset, cause.reason), offset };
    throw createErrorAt(text, errorDetails, settings.fileName, cause);
  }
}
