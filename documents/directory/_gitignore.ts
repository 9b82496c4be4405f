import ignore, { type Ignore } from "ignore";
import { getFileSystem } from "../../_internal/runtime/files.ts";
import { getBuiltin } from "../../_internal/runtime/host.ts";
import { decodeText } from "../../_internal/text.ts";

/** The rules of one file, and how a path from the searched directory looks from that file's. */
interface Layer {
  patterns: Ignore;
  toLocalPath(path: string): string;
}

/** Returns no layer if `file` is missing or may not be read. */
async function loadLayer(file: string, toLocalPath: Layer["toLocalPath"]): Promise<Layer[]> {
  const bytes = await getFileSystem().readFile(file).catch(() => undefined);
  if (!bytes) return [];
  const { text } = decodeText(bytes, { fallbackEncoding: "windows-1252" });
  const patterns = ignore({ ignorecase: false, allowRelativePaths: true }).add(text);
  return [{ patterns, toLocalPath }];
}

/** The `.gitignore` files that apply to a directory. The nearest that names a path decides. */
export class IgnoreRules {
  readonly #root: string;
  readonly #layers: Layer[];

  private constructor(root: string, nearestFirst: Layer[]) {
    this.#root = root;
    this.#layers = nearestFirst;
  }

  /** The rules from the repository that `root` is in, if any, down to the directory that holds it. */
  static async loadAncestors(root: string): Promise<IgnoreRules> {
    const { basename, dirname, join, resolve } = getBuiltin("path");
    const layers: Layer[] = [];
    for (let directory = resolve(root), subpath = "";; directory = dirname(directory)) {
      const prefix = subpath;
      const toLocalPath = (path: string): string => prefix + path;
      if (subpath !== "") {
        layers.push(...await loadLayer(join(directory, ".gitignore"), toLocalPath));
      }
      if (await getFileSystem().lstat(join(directory, ".git")).catch(() => undefined)) {
        layers.push(...await loadLayer(join(directory, ".git/info/exclude"), toLocalPath));
        // An ignored directory that the caller names is read.
        const rules = new IgnoreRules(root, layers);
        return subpath !== "" && rules.isIgnored("") ? new IgnoreRules(root, []) : rules;
      }
      if (dirname(directory) === directory) return new IgnoreRules(root, []);
      subpath = `${basename(directory)}/${subpath}`;
    }
  }

  /** With the rules of `directory` itself, which is empty or ends in a slash. */
  async enterDirectory(directory: string): Promise<IgnoreRules> {
    const file = getBuiltin("path").join(this.#root, directory, ".gitignore");
    const layers = await loadLayer(file, (path) => path.slice(directory.length));
    return new IgnoreRules(this.#root, [...layers, ...this.#layers]);
  }

  /** A directory's path ends in a slash. */
  isIgnored(path: string): boolean {
    for (const [index, layer] of this.#layers.entries()) {
      const { ignored, unignored } = layer.patterns.test(layer.toLocalPath(path));
      if (ignored) return true;
      if (!unignored) continue;
      // A farther file that ignores this directory would go on to ignore all that is in it.
      for (
        const { patterns, toLocalPath } of path.endsWith("/") ? this.#layers.slice(index + 1) : []
      ) {
        patterns.add(`!/${toLocalPath(path).replace(/[\\*?[\]]/g, "\\$&")}`);
      }
      break;
    }
    return false;
  }
}
