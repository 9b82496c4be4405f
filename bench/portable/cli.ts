import assert from "node:assert/strict";
import stringWidth from "string-width";
import { command } from "@plinth/std/cli";
import { compare, OURS } from "../_harness.ts";

const NAMES = {
  ASCII: ["Green tea", "Oolong, large leaf", "Chai"],
  mixed: ["Зелёный чай", "烏龍茶", "Chai 🍵", "Thé à la menthe", "녹차"],
};

for (const [kind, names] of Object.entries(NAMES)) {
  const rows = Array.from(
    { length: 5000 },
    (
      _,
      i,
    ) => [`order-${i}`, `${names[i % names.length]} ${i}`, names[i * 7 % names.length]!, "sent"],
  );
  const app = command({
    name: "orders",
    run: ({ table }) => table(rows, { align: ["left", "left"] }),
  });
  await compare({
    name: `terminal table of 5,000 rows, ${kind}`,
    runs: 11,
    contenders: {
      [OURS]: async () => (await app.run([])).stdout,
      "padding by string-width"(): string {
        const widths = rows.map((row) => row.map((cell) => stringWidth(cell)));
        const maxima = rows[0]!.map((_, column) => Math.max(...widths.map((row) => row[column]!)));
        return rows.map((row, i) =>
          row.map((cell, column) => cell + " ".repeat(maxima[column]! - widths[i]![column]!)).join(
            "  ",
          ).trimEnd()
        ).join("\n") + "\n";
      },
    },
    agree: assert.equal,
  });
}
