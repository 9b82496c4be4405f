import { getFileSystem, toFilePath } from "../../_internal/runtime/files.ts";
import { type OptionNames, validateOptions } from "../../_internal/validation.ts";
import { getQueryString } from "../request/_context.ts";
import { NotFoundError } from "../_errors.ts";
import type { RouteDefinition } from "../router/_route_table.ts";
import type { StaticOptions } from "./file.ts";
import { redirect } from "../response/responses.ts";

const STATIC_OPTIONS: OptionNames<StaticOptions> = { index: true, cacheControl: true };

// `import()` resolves its specifier on every call, which takes longer than sending a small file.
let resolvePathModule: Promise<typeof import("./_resolve_path.ts")> | undefined;
let sendFileModule: Promise<typeof import("./_send_file.ts")> | undefined;

export function createStaticRoute(
  pattern: string,
  root: string | URL,
  options: StaticOptions,
): RouteDefinition {
  validateOptions("serve a directory", options, STATIC_OPTIONS);
  const { index = "index.html", cacheControl } = options;
  const directory = toFilePath(root);
  if (!getFileSystem().statSync(directory).isDirectory) {
    throw new TypeError(
      `Cannot serve ${directory}: it is not a directory; send one file with file()`,
    );
  }

  async function find(rest: string) {
    const { resolveWithinRoot } = await (resolvePathModule ??= import("./_resolve_path.ts"));
    const names = rest === "" ? [] : rest.split("/");
    let found = resolveWithinRoot(directory, names);
    const isIndex = found?.info.isDirectory === true;
    if (isIndex && index !== false) {
      names.push(index);
      found = resolveWithinRoot(directory, names);
    }
    return found?.info.isFile ? { found, isIndex, name: names.at(-1)! } : undefined;
  }

  return {
    method: "GET",
    pattern,
    exists: async (rest) => await find(decodeURIComponent(rest)) !== undefined,
    async handler({ request, path, params }) {
      const hit = /%2F|\/\//.test(path) ? undefined : await find(params["*"]!);
      if (hit === undefined) throw new NotFoundError(path);
      // Relative links in an index page need the slash.
      if (hit.isIndex && !path.endsWith("/")) {
        return redirect(`${path}/${getQueryString(request)}`, 301);
      }
      const { sendFile } = await (sendFileModule ??= import("./_send_file.ts"));
      return await sendFile(request, hit.found, hit.name, { cacheControl });
    },
  };
}
