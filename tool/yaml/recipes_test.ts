// Runs the recipes of the manual, and their like for each real file, through Plinth and through yq.
import assert from "node:assert/strict";
import { join } from "node:path";
import { createTempDirectory, ROOT } from "../../_testing/files.ts";
import { runForOutput } from "../../_testing/process.ts";
import { corpus, findInstalledProgram, testWith } from "../../_testing/requirements.ts";
import { loadRealFiles } from "../../_testing/yaml.ts";
import { parseAll, parseDocument } from "../../yaml/mod.ts";
import { plinth } from "../mod.ts";

// Debian's package of that name is another program, in Python.
const isGoYq = (path) =>
  new TextDecoder().decode(new Deno.Command(path, { args: ["--version"] }).outputSync().stdout)
    .includes("mikefarah");
const yq = findInstalledProgram("yq", "go-yq", isGoYq);
const PROD = "metadata:\n  labels: {env: prod}\n  port: 80\nextra: [1.20]\n";

/** What each prints, or `undefined` where Plinth finds nothing to work on. */
async function both(dir, theirs, ours) {
  const args = ours.map((word) => /^\w+\.(?:yaml|json|md)$/.test(word) ? dir.join(word) : word);
  const [expected, { code, stdout, stderr }] = await Promise.all([
    runForOutput(yq.path, ["--yaml-fix-merge-anchor-to-spec", ...theirs], { cwd: dir.path }),
    plinth.run(["yaml", ...args]),
  ]);
  if (code === 0) return { actual: stdout, expected };
  assert.match(stderr, /has nothing at that path|no document/);
}

const jsonValues = (text) => text.split(/(?<=[\]}\d])\n(?=[[{])/).map((one) => JSON.parse(one));

/** The data in what a recipe prints. Between bare scalars, yq puts `---`. */
function parseData(recipe, text) {
  if (/length|--default/.test(recipe)) return text.split("\n").filter((line) => line !== "---");
  return recipe.startsWith("yq -o json") ? jsonValues(text) : parseAll(text);
}

testWith(
  [corpus, yq.missing],
  "the manual's recipes give yq's data on real manifests",
  async () => {
    const manual = await Deno.readTextFile(join(ROOT, "docs/yaml.md"));
    const words = (line) => line.match(/'[^']*'|\S+/g).map((word) => word.replaceAll("'", ""));
    const recipes = [...manual.matchAll(/^yq (.*)\nplinth yaml (.*)$/gm)];
    assert.equal(manual.match(/^# \d+\. .*\nyq /gm).length, 10);
    const unused = new Set(recipes);
    for (const { name, text } of loadRealFiles().filter(({ name }) => name.startsWith("k8s"))) {
      const values = parseAll(text);
      // yq makes a document of an empty one, and a key where it should rename one.
      if (!values.every((value) => value?.metadata?.name)) continue;
      using dir = createTempDirectory({
        "app.yaml": text,
        "prod.yaml": PROD,
        "app.json": values.map((value) => JSON.stringify(value)).join("\n"),
        "post.md": `---\n${parseDocument(text).text()}\n---\n# ${name}\n\nText.\n`,
      });
      for (const recipe of recipes) {
        const [pair, theirs, ours] = recipe;
        const printed = await both(dir, words(theirs), words(ours));
        if (!printed) continue;
        assert.deepEqual(
          parseData(pair, printed.actual),
          parseData(pair, printed.expected),
          name + pair,
        );
        unused.delete(recipe);
      }
    }
    assert.deepEqual([...unused].map(([pair]) => pair), []);
  },
);

testWith(
  [corpus, yq.missing],
  "each kind of recipe gives yq's data on every real file",
  async (t) => {
    let compared = 0;
    for (const { name, text } of loadRealFiles()) {
      const doc = parseDocument(text);
      // The two differ on purpose through an alias, where yq changes the anchor.
      const isPlain = (path) =>
        path.every((step, i) =>
          /^[A-Za-z_$/.@][^*?]*$|^0$/.test(step) &&
          !/^[*!]|(?:^|\n)<<:/.test(doc.text(path.slice(0, i + 1)))
        );
      const last = (query, fits) =>
        doc.select(query).slice(0, 300).findLast((path) =>
          fits(doc.get(path), path) && isPlain(path)
        );
      const spell = (path) => `.${path.map((step) => `[${JSON.stringify(step)}]`).join("")}`;
      const leaf = last("$..*", (value, path) => typeof value === "string" && path.at(-1) !== 0);
      // All values of a few files are tags for includes.
      if (!leaf) continue;
      compared++;
      const list = last("$..*", Array.isArray);
      const offset = spell(leaf);
      const parent = spell(leaf.slice(0, -1));
      const first = (edit) => `with(select(di == 0); ${edit})`;
      const pairs = [
        [`select(di == 0) | ${parent}`, "get", parent],
        [`select(di == 0) | ${parent} | keys`, "keys", parent, "--json"],
        [`select(di == 0) | ${parent} | length`, "length", parent],
        [first(`${offset} = "new"`), "set", offset, "new"],
        [first(`${offset} = "new"`), "set", `$${offset.slice(1)}`, "new"],
        [`del(select(di == 0) | ${offset})`, "delete", offset],
        [first(`(${offset} | key) = "renamed"`), "rename", offset, "renamed"],
        [first(`${parent} *= load("prod.yaml")`), "merge", "prod.yaml", "--at", parent],
        ...list ? [[first(`${spell(list)} += [7]`), "append", spell(list), "7"]] : [],
      ];
      await t.step(name, async () => {
        using dir = createTempDirectory({ "app.yaml": text, "prod.yaml": PROD });
        await Promise.all(pairs.map(async ([theirs, verb, ...ours]) => {
          // yq's YAML adds lines to folded text, and may name anchors that it left out.
          const { actual, expected } = await both(
            dir,
            ["-o", "json", theirs, "app.yaml"],
            [verb, "app.yaml", ...ours, "--index", "0"],
          );
          assert.deepEqual(
            JSON.parse(JSON.stringify(parseAll(actual))),
            jsonValues(expected),
            theirs,
          );
        }));
      });
    }
    assert.ok(compared >= 60);
  },
);
