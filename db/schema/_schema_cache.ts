import type { TableMetadata } from "../metadata/_table_metadata.ts";
import { getFirstKeyword } from "../dialect/_sql_text.ts";
import type { Statement } from "../dialect/_driver.ts";
import type { BoundTable } from "./_bind_table.ts";

const DATA_STATEMENTS = [
  "select",
  "with",
  "values",
  "insert",
  "replace",
  "update",
  "delete",
  "merge",
];

/** Returns true if a statement can change a table's definition, or which table a name means. */
export function mayChangeSchema({ layout, readOnly, text }: Statement): boolean {
  return !layout && !readOnly && !DATA_STATEMENTS.includes(getFirstKeyword(text));
}

/** The bound tables of a database, or of a transaction, which shares them until it changes the schema. */
export class SchemaCache {
  readonly #parent: SchemaCache | undefined;
  #tables: WeakMap<TableMetadata, BoundTable> | undefined;

  constructor(parent?: SchemaCache) {
    this.#parent = parent;
    if (!parent) this.clear();
  }

  /** The current entries. `clear` replaces the map, so a write that began before it is discarded. */
  get tables(): WeakMap<TableMetadata, BoundTable> {
    return this.#tables ?? this.#parent!.tables;
  }

  clear(): void {
    this.#tables = new WeakMap();
  }

  /** Call it after a rollback to a savepoint, which may have undone a change of the schema. */
  discardChanges(): void {
    if (this.#tables) this.clear();
  }

  /** Call it after the transaction has ended. */
  publishChanges(): void {
    if (this.#tables) this.#parent!.clear();
  }
}
