// Reads the files of a web app's directory.
import { errorCode, getFileSystem } from "../../_internal/runtime/files.ts";
import { getBuiltin } from "../../_internal/runtime/host.ts";
import type { BuildWebOptions } from "../options.ts";
import { hasPrivateKey, hasSecretName } from "../package/_secrets.ts";
import { assertZipCapacity } from "../package/_zip.ts";
import { isHiddenPath } from "./_allowed_files.ts";

const OS_METADATA_FILE = /^(\.DS_Store|Thumbs\.db|desktop\.ini)$/;
/** pnpm and Deno link each package to a directory in these. */
const PACKAGE_STORE = /(?<=node_modules[\\/])\.(?:pnpm|deno)(?=[\\/])/g;
/** The app would break without these. */
const CODE = /\.([cm]?js|html?|wasm)$/i;

/** A link's target, or `undefined` if it is broken. */
function resolveSymlink(link: string): Promise<string | undefined> {
  return getFileSystem().realPath(link).catch((error) => {
    if (errorCode(error) === undefined) throw error;
    return undefined;
  });
}

/** `root` is a real path. `shouldEnter` returns whether to read a subdirectory. */
export async function readDirectory(
  root: string,
  { onSkipped, exclude, include, signal }: BuildWebOptions,
  shouldEnter: (path: string) => boolean,
): Promise<Map<string, Uint8Array>> {
  const { isAbsolute, join, relative } = getBuiltin("path");
  const found: [path: string, real: string][] = [];
  let size = 0;

  async function visit(prefix: string, ancestors: string[]): Promise<void> {
    const directory = ancestors.at(-1)!;
    const entries = (await getFileSystem().readDir(directory)).sort((a, b) =>
      a.name < b.name ? -1 : 1
    );
    for (const { name, isSymlink } of entries) {
      signal?.throwIfAborted();
      const path = prefix + name;
      if (OS_METADATA_FILE.test(name) || exclude?.(path)) continue;
      const realPath = isSymlink
        ? await resolveSymlink(join(directory, name))
        : join(directory, name);
      const relativePath = realPath === undefined ? ".." : relative(root, realPath);
      if (
        !realPath || /^\.\.([\\/]|$)/.test(relativePath) || isAbsolute(relativePath) ||
        ancestors.includes(realPath)
      ) {
        onSkipped?.({ path, reason: "link" });
        continue;
      }
      const info = await getFileSystem().stat(realPath);
      const isSecret = [path, relativePath.replace(PACKAGE_STORE, "store")]
        .some((candidate) => isHiddenPath(candidate) || hasSecretName(candidate));
      if (isSecret && !include?.(path)) {
        onSkipped?.({ path: info.isDirectory ? `${path}/` : path, reason: "secret" });
      } else if (info.isDirectory) {
        if (shouldEnter(path)) await visit(`${path}/`, [...ancestors, realPath]);
      } else if (info.isFile) {
        found.push([path, realPath]);
        size += info.size;
        assertZipCapacity(found.length, size);
      }
    }
  }
  await visit("", [root]);

  const contents = new Map<string, Uint8Array>();
  for (const [path, realPath] of found) {
    signal?.throwIfAborted();
    const content = await getFileSystem().readFile(realPath);
    if (include?.(path) || !hasPrivateKey(content)) contents.set(path, content);
    else if (!CODE.test(path) || path.includes("node_modules/")) {
      onSkipped?.({ path, reason: "secret" });
    } else {
      throw new Error(
        `Cannot build the web app: ${path} holds a private key, which anyone with the app could ` +
          "read; remove the key, or name the file in include",
      );
    }
  }
  return contents;
}
