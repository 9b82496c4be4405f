// Decides which files of a directory belong to a web app.
import { lookup } from "mrmime";
import { toLatin1 } from "../../_internal/runtime/encoding.ts";

/** Beside those of images, audio, video and fonts. */
const WEB_EXTENSIONS = new Set(
  ("html htm xhtml css js mjs cjs map wasm json geojson topojson webmanifest xml xsl txt md csv " +
    "tsv vtt srt pdf epub ico cur flac eot swf ts m3u8 mpd m4s glb gltf obj mtl hdr ktx2 glsl wgsl " +
    "frag vert bin dat data pck dll unityweb onnx tflite pbf mvt pmtiles br gz pem crt cer der " +
    "pagefind pf_meta pf_index pf_fragment pf_filter").split(" "),
);
/** The files in which a reference to another file counts. */
const REFERRING_FILE = /\.(?:x?html?|css|[cm]?js|webmanifest)$/i;

/** Whether a path has a dot name other than `.well-known`. */
export function isHiddenPath(path: string): boolean {
  return path.split(/[\\/]/).some((name) => name.startsWith(".") && name !== ".well-known");
}

function getExtension(path: string): string {
  return /\.([^./]+)$/.exec(path)?.[1] ?? "";
}

function hasWebType(path: string): boolean {
  const extension = getExtension(path).toLowerCase();
  if (extension === "" && path.startsWith(".well-known/")) return true;
  return WEB_EXTENSIONS.has(extension) ||
    /^(?:image|audio|video|font)\//.test(lookup(extension) ?? "");
}

/** The paths of files of no web type that no page, style sheet or script refers to. */
export function findUnknownFiles(app: ReadonlyMap<string, Uint8Array>): string[] {
  const candidates = [...app.keys()].filter((path) => !hasWebType(path));
  if (candidates.length === 0) return [];
  // A whole name, or the extension after a computed one, as in `level${n}.tmx`.
  const references = new Set<string>();
  const reference = /(?<=["'`(/=}])[^"'`()/=?#{}<>\r\n]{1,255}(?=["'`)?#>])/g;
  for (const [path, content] of app) {
    if (!REFERRING_FILE.test(path)) continue;
    for (const [name] of toLatin1(content).matchAll(reference)) references.add(name);
  }
  return candidates.filter((path) => {
    const name = path.slice(path.lastIndexOf("/") + 1);
    const candidates = [toLatin1(new TextEncoder().encode(name)), encodeURIComponent(name)];
    if (getExtension(name) !== "") candidates.push(`.${getExtension(name)}`);
    return !candidates.some((candidate) => references.has(candidate));
  });
}
