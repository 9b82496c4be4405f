import type { DocumentEvent } from "js-yaml";
import type { Settings } from "./_settings.ts";

const STANDARD = "tag:yaml.org,2002:";

/** What a document's directives decide. */
export interface Directives {
  /** Whether scalars follow YAML 1.1. */
  isYaml11: boolean;
  handles: ReadonlyMap<string, string> | undefined;
}

export function resolveDirectives({ directives }: DocumentEvent, settings: Settings): Directives {
  let isYaml11 = settings.version === "1.1";
  let handles: Map<string, string> | undefined;
  for (const directive of directives) {
    if (directive.kind === "yaml") isYaml11 = /^1\.[01]$/.test(directive.version);
    else {
      handles ??= new Map();
      handles.set(directive.handle, directive.prefix);
    }
  }
  return { isYaml11, handles };
}

/** Returns a tag in a canonical form that needs no directive: `!local`, `!!standard` or a URI. */
export function resolveTagName(written: string, { handles }: Directives): string {
  let tag = written;
  if (written[1] === "<") tag = written.slice(2, -1) || "!";
  else if (handles && written !== "!") {
    const handle = written.slice(0, written.lastIndexOf("!") + 1);
    tag = (handles.get(handle) ?? handle) + written.slice(handle.length);
  }
  return tag.startsWith(STANDARD) ? `!!${tag.slice(STANDARD.length)}` : tag;
}

/** The reverse of {@linkcode resolveTagName}. */
export function formatTag(tag: string): string {
  if (/^!!?[^!,[\]]+$/.test(tag)) return tag;
  return `!<${tag.startsWith("!!") ? STANDARD + tag.slice(2) : tag}>`;
}
