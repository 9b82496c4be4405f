import { HttpError } from "../../_internal/http_error.ts";
import { toFilePath } from "../../_internal/runtime/files.ts";
import { getBuiltin } from "../../_internal/runtime/host.ts";
import { type OptionNames, validateOptions } from "../../_internal/validation.ts";

/** Options of {@linkcode App.static}. */
export interface StaticOptions {
  /**
   * The file that is served for a directory, or `false` for none.
   *
   * @default {"index.html"}
   */
  index?: string | false;
  /** The `Cache-Control` header. Default: `"no-cache"`, so browsers check their copy's ETag. */
  cacheControl?: string;
}

/** How one file is sent. */
export interface FileOptions {
  /** The directory that the path is relative to and cannot leave. Default: none. */
  root?: string | URL;
  /** The media type. Default: from the file's extension. */
  type?: string;
  /**
   * Makes browsers save the file, under its own name or the one given.
   *
   * @default {false}
   */
  download?: boolean | string;
  /**
   * The `Cache-Control` header.
   *
   * @default {"no-cache"}
   */
  cacheControl?: string;
}

const FILE_OPTIONS: OptionNames<FileOptions> = {
  root: true,
  type: true,
  download: true,
  cacheControl: true,
};

/**
 * Returns a file as a streamed response, with an ETag and range support.
 *
 * @throws {HttpError} 404 if the file does not exist or is outside `root`, 412 for a failed
 * precondition, and 416 for an unsatisfiable range.
 */
export async function file(
  request: Request,
  path: string | URL,
  options: FileOptions = {},
): Promise<Response> {
  validateOptions("send a file", options, FILE_OPTIONS);
  const { root, download, type, cacheControl } = options;
  const name = toFilePath(path);
  const { statPath, resolveWithinRoot } = await import("./_resolve_path.ts");
  if (
    root === undefined && (await import("./_traversal.ts")).isTraversal(name, request.url)
  ) {
    throw new HttpError(
      404,
      'Cannot find the file: its path has "..", or a hidden or absolute name from the request',
    );
  }
  const found = root === undefined
    ? statPath(name)
    : resolveWithinRoot(toFilePath(root), name.split("/"));
  if (!found?.info.isFile) throw new HttpError(404, "Cannot find the file");
  const { sendFile } = await import("./_send_file.ts");
  const response = await sendFile(request, found, name, { type, cacheControl });
  if (download) {
    const saveAs = download === true ? getBuiltin("path").basename(name) : download;
    response.headers.set("content-disposition", formatContentDisposition(saveAs));
  }
  return response;
}

/** The name in ASCII for old clients, and whole for the others (RFC 6266). */
function formatContentDisposition(name: string): string {
  const asciiName = name.replace(/[^ -~]|["\\%/]/gu, "_");
  if (asciiName === name) return `attachment; filename="${name}"`;
  const encoded = encodeURIComponent(name.toWellFormed())
    .replace(/['()*]/g, (char) => `%${char.charCodeAt(0).toString(16).toUpperCase()}`);
  return `attachment; filename="${asciiName}"; filename*=UTF-8''${encoded}`;
}
