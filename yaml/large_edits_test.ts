import assert from "node:assert/strict";
import { parseDocument } from "./mod.ts";

Deno.test("edits in any order keep the offsets of large collections right", () => {
  let seed = 1;
  const getRandom = (limit) => (seed = seed * 48271 % 2147483647) % limit;
  const createLines = (prefix) => Array.from({ length: 900 }, (_, id) => [`${prefix}${id}`, "v"]);
  const sections = { a: createLines("a"), b: createLines("b") };
  const items = Array.from({ length: 900 }, () => "v");
  const render = () =>
    Object.entries(sections).map(([name, lines]) =>
      `${name}:\n${lines.map(([key, value]) => `  ${key}: ${value}\n`).join("")}`
    ).join("") + `list: [${items.join(", ")}]\n`;
  const doc = parseDocument(render());
  for (let step = 0; step < 4000; step++) {
    const name = "ab"[getRandom(2)];
    const lines = sections[name];
    const index = getRandom(4) === 0 ? 300 : getRandom(lines.length);
    const [key] = lines[index];
    const value = "x".repeat(1 + getRandom(9));
    const action = getRandom(7);
    if (action === 0) {
      doc.delete([name, key]);
      lines.splice(index, 1);
    } else if (action <= 2) {
      doc.insert([name, `n${step}`], value, { before: key });
      lines.splice(index, 0, [`n${step}`, value]);
    } else if (action === 3) {
      const position = getRandom(items.length);
      doc.insert(["list", position], value);
      items.splice(position, 0, value);
    } else {
      doc.set([name, key], value);
      lines[index][1] = value;
    }
    if (step % 500 === 0) {
      assert.deepEqual(
        doc.locate([name, lines[700][0]]),
        parseDocument(render()).locate([name, lines[700][0]]),
      );
    }
  }
  assert.equal(doc.toString(), render());
});
