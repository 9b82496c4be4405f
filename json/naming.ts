import { formatValue } from "../_internal/format_value.ts";
import { getProperty } from "../_internal/objects.ts";
import { quoteAll } from "./_objects.ts";

/** A naming convention. Each value is written in its own convention. */
export type NameCase =
  | "lowercase"
  | "UPPERCASE"
  | "camelCase"
  | "PascalCase"
  | "snake_case"
  | "SCREAMING_SNAKE_CASE"
  | "kebab-case"
  | "SCREAMING-KEBAB-CASE";

/** How names in the program become names in the data. */
export interface Naming<Name extends PropertyKey = string> {
  /** The case of every name. Default: as written. */
  renameAll?: NameCase;
  /** Single names, which `renameAll` leaves alone. */
  rename?: { readonly [Key in Name]?: string };
}

/** Separators, and the gaps in `itemId`, `utf8Name` and `HTTPServer`. */
const WORD_GAP = /[_\- ]+|(?<=[\p{Ll}\p{N}])(?=\p{Lu})|(?<=\p{Lu})(?=\p{Lu}\p{Ll})/u;

function capitalize(word: string): string {
  return word.replace(/^./u, (first) => first.toUpperCase());
}

function createCaseConverter(join: (words: string[]) => string): (name: string) => string {
  // Underscores at the ends, as in `_id`, divide nothing, and stay.
  return (name) =>
    name.replace(
      /[^_](.*[^_])?/su,
      (inner) => join(inner.split(WORD_GAP).map((word) => word.toLowerCase())),
    );
}

const CASES: Record<NameCase, (name: string) => string> = {
  lowercase: (name) => name.toLowerCase(),
  UPPERCASE: (name) => name.toUpperCase(),
  camelCase: createCaseConverter((words) =>
    words.map((word, i) => i === 0 ? word : capitalize(word)).join("")
  ),
  PascalCase: createCaseConverter((words) => words.map(capitalize).join("")),
  snake_case: createCaseConverter((words) => words.join("_")),
  SCREAMING_SNAKE_CASE: createCaseConverter((words) => words.join("_").toUpperCase()),
  "kebab-case": createCaseConverter((words) => words.join("-")),
  "SCREAMING-KEBAB-CASE": createCaseConverter((words) => words.join("-").toUpperCase()),
};

export function checkListed(listed: readonly string[], names: string[], option: string): void {
  const unknownName = listed.find((name) => !names.includes(name));
  if (unknownName === undefined) return;
  throw new TypeError(
    `Cannot define the codec: ${option} lists ${formatValue(unknownName)}, which is none of ${
      quoteAll(names)
    }`,
  );
}

/** Each name by its name in the data. */
export function mapWireNames(
  names: string[],
  { renameAll, rename = {} }: Naming,
): Map<string, string> {
  if (renameAll !== undefined && !Object.hasOwn(CASES, renameAll)) {
    throw new TypeError(
      `Cannot define the codec: renameAll is ${formatValue(renameAll)}; use one of ${
        quoteAll(Object.keys(CASES))
      }`,
    );
  }
  checkListed(Object.keys(rename), names, "rename");
  const byWireName = new Map<string, string>();
  for (const name of names) {
    const wireName = String(
      getProperty(rename, name) ?? (renameAll ? CASES[renameAll](name) : name),
    );
    if (byWireName.has(wireName)) {
      throw new TypeError(
        `Cannot define the codec: ${formatValue(byWireName.get(wireName))} and ${
          formatValue(name)
        } ` +
          `are both written ${formatValue(wireName)}; rename one`,
      );
    }
    byWireName.set(wireName, name);
  }
  return byWireName;
}
