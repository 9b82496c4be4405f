// The parts and relationships of an Office Open XML package (ECMA-376, part 2).
import { Parser } from "htmlparser2";
import { DocumentError } from "./document_error.ts";
import { MAX_DEPTH } from "./_html.ts";
import type { ZipReader } from "./_zip.ts";

const CHUNK_BYTES = 2 ** 20;

/** Returns the value of an attribute of the current element, by its local name. */
export type AttributeGetter = (localName: string) => string | undefined;

/** Elements have their local names, since a writer may choose any namespace prefix. */
export interface XmlHandler {
  openElement?(name: string, getAttribute: AttributeGetter): void;
  closeElement?(name: string): void;
  addText?(text: string): void;
}

function getLocalName(name: string): string {
  return name.slice(name.indexOf(":") + 1);
}

/** Streams the XML of a part to `handler`. Returns `false` if the part does not exist. */
export function parsePart(zip: ZipReader, path: string, handler: XmlHandler): boolean {
  const bytes = zip.readEntry(path);
  if (!bytes) return false;
  let depth = 0;
  let isAtEnd = false;
  let attributes: Record<string, string> = {};
  function getAttribute(localName: string): string | undefined {
    for (const name in attributes) if (getLocalName(name) === localName) return attributes[name];
  }
  const parser = new Parser(
    {
      onopentag(name, elementAttributes): void {
        depth++;
        if (depth > MAX_DEPTH) {
          throw new DocumentError("too-large", `its elements are nested over ${MAX_DEPTH} deep`);
        }
        attributes = elementAttributes;
        handler.openElement?.(getLocalName(name), getAttribute);
      },
      onclosetag(name): void {
        if (isAtEnd) throw new DocumentError("damaged", `its part ${path} is incomplete`);
        depth--;
        handler.closeElement?.(getLocalName(name));
      },
      ontext: handler.addText,
    },
    { xmlMode: true },
  );
  // A part is in UTF-8, or in UTF-16 with a byte-order mark.
  const encoding = bytes[0] === 0xff ? "utf-16le" : bytes[0] === 0xfe ? "utf-16be" : "utf-8";
  const decoder = new TextDecoder(encoding);
  for (let offset = 0; offset < bytes.length; offset += CHUNK_BYTES) {
    parser.write(decoder.decode(bytes.subarray(offset, offset + CHUNK_BYTES), { stream: true }));
  }
  isAtEnd = true;
  parser.end();
  return true;
}

/**
 * Returns the paths of the parts that the part `path`, or the package for `""`, refers to. The keys
 * are the last components of the relationship types, such as `styles`.
 */
export function readRelationships(zip: ZipReader, path: string): Map<string, Set<string>> {
  const targets = new Map<string, Set<string>>();
  parsePart(zip, path.replace(/[^/]*$/, "_rels/$&.rels"), {
    openElement(name, getAttribute): void {
      if (name !== "Relationship" || getAttribute("TargetMode") === "External") return;
      const target = URL.parse(getAttribute("Target") ?? "", `file:///${path}`)?.pathname.slice(1);
      const type = getAttribute("Type")?.split("/").at(-1);
      if (target && type) targets.getOrInsert(type, new Set()).add(target);
    },
  });
  return targets;
}
