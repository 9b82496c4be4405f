import { list, optional, record, tagged } from "@plinth/std/json";
import { type Cases, equal, fails } from "../kit.ts";

const validate = (value: unknown) =>
  typeof value === "number" ? { value } : { issues: [{ message: "not a number" }] };
const number = { "~standard": { version: 1, vendor: "test", validate } };
const Orders = list(
  tagged(
    {
      AddItem: record({ itemId: number, count: optional(number) }, { renameAll: "snake_case" }),
      Total: number,
    },
    { style: "external", renameAll: "snake_case" },
  ),
);

export default {
  "a union is decoded, and encoded back"() {
    const text = '[{"add_item":{"item_id":5}},{"total":2}]';
    const orders = Orders.decode(JSON.parse(text));
    equal(
      [orders[0].kind, orders[0].itemId, orders[1]],
      ["AddItem", 5, {
        kind: "Total",
        value: 2,
      }],
    );
    equal(JSON.stringify(Orders.encode(orders)), text);
  },

  async "a fault has its path"() {
    await fails(() => Orders.decode([{ add_item: { item_id: "5" } }]), /DecodeError.*item_id/s);
  },
} satisfies Cases;
