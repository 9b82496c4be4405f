import assert from "node:assert/strict";
import { parseDocument, Tagged } from "../yaml/mod.ts";
import { getCorpusPath } from "./files.ts";
import { fc } from "./property.ts";

export const loadSuiteCases = () =>
  JSON.parse(Deno.readTextFileSync(getCorpusPath("yaml-suite.json")));

export const loadRealFiles = () =>
  [...Deno.readDirSync(getCorpusPath("yaml-real"))].map(({ name }) => name).sort()
    .map((name) => ({ name, text: Deno.readTextFileSync(getCorpusPath("yaml-real", name)) }));

const PIECES = [
  ..."-?:,[]{}#&*!|>'\"%@`\\ \t\n\r.~=_019aeEyn\0\x7F\x85\xA0\u2028\uFEFFé😀",
  ...["\n", "\n", " ", ": ", " #", "---", "...", "<<", "null", "NO", "0x", "0o", "2031-03-09"],
  ...["word", "two words", ".inf", "__proto__"],
];

/** Strings made of what has a meaning in YAML. */
export const awkwardString = fc.array(fc.constantFrom(...PIECES), { maxLength: 6 })
  .map((pieces) => pieces.join(""));

export const data = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 3 },
    awkwardString,
    fc.oneof(fc.integer(), fc.double(), fc.constantFrom(true, false, null, 2n ** 70n)),
    fc.array(tie("value"), { maxLength: 3 }),
    fc.array(fc.tuple(awkwardString, tie("value")), { maxLength: 3 }).map(Object.fromEntries),
  ),
})).value;

export const getContent = (value) => value instanceof Tagged ? value.value : value;

export const isCollection = (value) =>
  Array.isArray(value) || (value && Object.getPrototypeOf(value) === Object.prototype);

/** The path of every value, the root's first. */
export function listPaths(value, path = []) {
  const content = getContent(value);
  if (!isCollection(content)) return [path];
  const entries = Array.isArray(content) ? [...content.entries()] : Object.entries(content);
  return [path, ...entries.flatMap(([key, item]) => listPaths(item, [...path, key]))];
}

/** A copy of plain data with `value` at `path`, or without that entry for `undefined`. */
export function applyEdit(base, [key, ...rest], value) {
  if (key === undefined) return value;
  if (base instanceof Tagged) {
    return new Tagged(base.tag, applyEdit(base.value, [key, ...rest], value));
  }
  const item = applyEdit(base && Object.hasOwn(base, key) ? base[key] : undefined, rest, value);
  if (Array.isArray(base)) return base.toSpliced(key, 1, ...item === undefined ? [] : [item]);
  const copy = { ...base, [key]: item };
  if (item === undefined) delete copy[key];
  return copy;
}

/** Asserts that a document's values and locations equal those of a fresh parse of its text. */
export function assertMatchesFreshParse(doc, options = {}) {
  const fresh = parseDocument(doc.toString(), options);
  assert.deepEqual(doc.get(), fresh.get(), doc.toString());
  const paths = listPaths(fresh.get());
  assert.deepEqual(paths.map((p) => doc.locate(p)), paths.map((p) => fresh.locate(p)), `${doc}`);
}
