// Copies the fields of a record from one object to another, converting each.
import { getProperty } from "../_internal/objects.ts";
import { type Fields, setField } from "./_objects.ts";
import type { Key } from "./_walk.ts";

/** Converts one field. A result of `undefined` leaves the field out. */
export interface FieldMapping<State> {
  from: string;
  to: string;
  convert(value: unknown, state: State): unknown;
}

export type FieldCopier<State> = (source: object, target: Fields, state: State) => void;

type PathState = { readonly path: Key[] };

/** Returns a copier with one property access for each field, which an engine can inline. */
function compileCopier<State>(mappings: FieldMapping<State>[]): FieldCopier<State> {
  const statements = mappings.map(({ from, to }, index) => `
    path[depth] = ${JSON.stringify(from)};
    value = convert${index}(source[${JSON.stringify(from)}], state);
    if (value !== undefined) target[${JSON.stringify(to)}] = value;`);
  const createCopier = new Function(
    ...mappings.map((_, index) => `convert${index}`),
    `"use strict"; return (source, target, state) => {
      const { path } = state, depth = path.push("") - 1;
      let value;
      ${statements.join("")}
      path.pop();
    };`,
  );
  return createCopier(...mappings.map(({ convert }) => convert));
}

let canCompile = true;

/** Returns a copier that has each field's `from` at the end of `state.path` while it is converted. */
export function createFieldCopier<State extends PathState>(
  mappings: FieldMapping<State>[],
): FieldCopier<State> {
  const isInherited = ({ from, to }: FieldMapping<State>): boolean =>
    from in Object.prototype || to in Object.prototype;
  if (canCompile && !mappings.some(isInherited)) {
    try {
      return compileCopier(mappings);
    } catch {
      // A content security policy forbids it.
      canCompile = false;
    }
  }
  return (source, target, state) => {
    for (const { from, to, convert } of mappings) {
      state.path.push(from);
      setField(target, to, convert(getProperty(source, from), state));
      state.path.pop();
    }
  };
}
