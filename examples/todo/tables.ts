import { column, type Migration, type Row, table } from "@plinth/std/db";

export const Tasks = table("tasks", {
  id: column.serial(),
  list: column.text({ index: true }),
  name: column.text(),
  done: column.boolean({ default: false }),
});

export type Task = Row<typeof Tasks>;

export const Secrets = table("secrets", {
  purpose: column.text({ primaryKey: true }),
  value: column.blob({ default: () => crypto.getRandomValues(new Uint8Array(32)) }),
});

export const MIGRATIONS: Migration[] = [
  { id: "001-tasks", up: (tx) => tx.createTable(Tasks) },
  { id: "002-secrets", up: (tx) => tx.createTable(Secrets) },
];
