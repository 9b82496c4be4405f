// The file at `indexPath`: a line with the magic and version, a line of JSON with the language and
// each file's state, and then the bytes of a SearchIndex.
import { describeFileError } from "../../_internal/files/read_file.ts";
import { writeFileAtomic } from "../../_internal/files/write_file.ts";
import { errorCode, type FileInfo, getFileSystem } from "../../_internal/runtime/files.ts";
import { os } from "../../_internal/runtime/host.ts";
import { type Language, SearchIndex, SearchIndexFormatError } from "../../nlp/mod.ts";

/** `"legacy"` is text that is not Unicode. A `"scan"` is a PDF without text. */
export type FileKind = "text" | "legacy" | "binary" | "pdf" | "scan" | "locked";

const MAGIC = "plinth search index ";
const VERSION = 2;
const NEWLINE = 10;
const NEWER_VERSION = "a newer Plinth wrote it";
/** The text of each file can be read from the index, whatever that file's own mode is. */
const PRIVATE_MODE = 0o600;

/** A file as it was when it was read. */
export interface FileState {
  stamp: string;
  kind: FileKind;
  /** The hash of its bytes, if it was too new for `stamp` to show another change. */
  hash?: string;
}

export interface Cache {
  index: SearchIndex;
  language: string;
  /** By path. Binary files are here, but not indexed. */
  states: Map<string, FileState>;
  /** Whether it differs from the saved file. */
  isChanged: boolean;
  wasDamaged?: boolean;
}

/** The paths are those of files that an outdated index had, and that must be read again. */
export function createCache(language: Language, paths: string[] = []): Cache {
  return {
    index: new SearchIndex({ fields: ["name", "text"], boost: { name: 2 }, language }),
    language: language.name,
    states: new Map(paths.map((path) => [path, { stamp: "", kind: "text" }])),
    isChanged: true,
  };
}

function createIndexError(path: string, detail: string, cause?: unknown): Error {
  const message = `Cannot keep the index in ${path}: ${detail}; name another file in \`indexPath\``;
  return Object.assign(new Error(message, { cause }), { option: "indexPath", path });
}

/** Loads what is reusable from `path`. Throws if overwriting the file would lose data. */
export async function loadCache(path: string, language: Language): Promise<Cache> {
  const bytes = await getFileSystem().readFile(path).catch((error) => {
    if (errorCode(error) === "ENOENT") return new Uint8Array(0);
    throw createIndexError(path, describeFileError(error), error);
  });
  if (bytes.length === 0) return createCache(language);
  const decodeRange = (start: number, end: number): string =>
    new TextDecoder().decode(bytes.subarray(start, end));
  const header = new RegExp(`^${MAGIC}(\\d+)\\n`).exec(decodeRange(0, 64));
  if (!header) throw createIndexError(path, "it holds something else");
  const version = Number(header[1]);
  if (version > VERSION) throw createIndexError(path, NEWER_VERSION);
  try {
    const end = bytes.indexOf(NEWLINE, header[0].length);
    const metadata = JSON.parse(decodeRange(header[0].length, end));
    const states = new Map<string, FileState>(version === 1 ? metadata : metadata.states);
    if (version === 1 || metadata.language !== language.name) {
      return createCache(language, [...states.keys()]);
    }
    const isShared = os !== "windows" && ((await getFileSystem().stat(path)).mode! & 0o077) !== 0;
    const index = SearchIndex.fromBytes(bytes.subarray(end + 1), { language });
    return { index, language: language.name, states, isChanged: isShared };
  } catch (error) {
    if (error instanceof SearchIndexFormatError && error.reason === "newer") {
      throw createIndexError(path, NEWER_VERSION);
    }
    return { ...createCache(language), wasDamaged: true };
  }
}

export async function saveCache(path: string, { index, language, states }: Cache): Promise<void> {
  const json = JSON.stringify({ language, states: [...states] });
  const header = new TextEncoder().encode(`${MAGIC}${VERSION}\n${json}\n`);
  const contents = ReadableStream.from([header, index.toBytes()]);
  await writeFileAtomic(path, contents, { maxMode: PRIVATE_MODE }).catch((cause) => {
    const detail = errorCode(cause) === "ENOENT" ? "no such directory" : describeFileError(cause);
    throw createIndexError(path, detail, cause);
  });
}

/** Deno gives a `ctime` in whole seconds, and an index must serve every runtime. */
function truncateToSecond(date: Date | null): number | undefined {
  return date ? Math.floor(date.getTime() / 1000) * 1000 : undefined;
}

/** Returns a string that changes with the file, if `isStampReliable`. */
export function createStamp({ size, mtime, ctime, ino }: FileInfo, encoding: string): string {
  return [size, mtime?.getTime(), truncateToSecond(ctime), ino, encoding].join(" ");
}

/** Whether a write after `now` must change the times. One in the same tick of the clock does not. */
export function isStampReliable({ mtime, ctime }: FileInfo, now: number): boolean {
  return mtime !== null && [mtime.getTime(), truncateToSecond(ctime ?? mtime)!]
    .every((time) => Math.abs(now - time) >= (time % 1000 === 0 ? 2000 : 20));
}
