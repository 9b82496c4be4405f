const FENCED = /^\n*---[ \t]*\n((?:.*\n)*?)(?:---|\.\.\.)[ \t]*(?:\n|$)/;
const KEY = /^(?:"[^"]*"|'[^']*'|[\p{L}\p{N}_$][^:]*):(?:\s|$)/u;

/**
 * Splits off the YAML front matter. To tell it from prose between two rules, each unindented line
 * must be valid in a mapping.
 */
export function splitFrontMatter(text: string): { yaml?: string; body: string } {
  const [full, yaml] = FENCED.exec(text) ?? [];
  if (yaml === undefined) return { body: text };
  const lines = yaml.split("\n").filter((line) => /^\s*[^\s#]/.test(line));
  const [first] = lines;
  const isMapping = first === undefined ? yaml.trim() === "" : /^\{[^]*\}$/.test(yaml.trim()) ||
    KEY.test(first.trimStart()) && lines.every((line) => /^[-\s\]}]/.test(line) || KEY.test(line));
  return isMapping ? { yaml, body: text.slice(full!.length) } : { body: text };
}
