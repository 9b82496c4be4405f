import { z } from "zod";
import { list, optional, record, tagged } from "@plinth/std/json";
import { compare, createSeededRandom, OURS } from "../_harness.ts";

const fields = { id: z.number(), name: z.string(), price: z.number(), active: z.boolean() };
const Item = record({ ...fields, note: optional(z.string()), tags: list(z.string()) });
const Event = tagged(
  { added: record({ item: Item }), removed: record({ id: z.number(), reason: z.string() }) },
  { tag: "kind" },
);
const ZodItem = z.object({ ...fields, note: z.string().optional(), tags: z.array(z.string()) });
const ZodEvent = z.discriminatedUnion("kind", [
  z.object({ kind: z.literal("added"), item: ZodItem }),
  z.object({ kind: z.literal("removed"), id: z.number(), reason: z.string() }),
]);

const random = createSeededRandom();
const items = Array.from({ length: 20_000 }, (_, id) => ({
  id,
  name: `item ${id}`,
  price: Math.round(random() * 1e4) / 100,
  active: random() < 0.5,
  ...random() < 0.3 && { note: "fragile" },
  tags: ["tea", "green", "loose"].slice(0, id % 4),
}));
const events = items.map((item) =>
  random() < 0.7 ? { kind: "added", item } : { kind: "removed", id: item.id, reason: "sold" }
);

for (
  const [name, codec, schema, input] of [
    ["records", list(Item), z.array(ZodItem), items],
    ["tagged unions", list(Event), z.array(ZodEvent), events],
  ] as const
) {
  const data = JSON.parse(JSON.stringify(input));
  const settings = { operations: data.length, runs: 21 };
  await compare<unknown>({
    name: `json decode, ${name}`,
    ...settings,
    contenders: { [OURS]: () => codec.decode(data), zod: () => schema.parse(data) },
  });
  await compare<unknown>({
    name: `json encode, ${name}`,
    ...settings,
    contenders: { [OURS]: () => codec.encode(data), zod: () => schema.encode(data) },
  });
}
