import assert from "node:assert/strict";
import { createTempDirectory } from "../../_testing/files.ts";
import { plinth } from "../mod.ts";

const SERVICE = "kind: Service # s\nport: 80\n";
const DEPLOYMENT = "kind: Deployment\npods:\n- name: web\n  image: a:1\n- name: db\n  image: b\n";
const STREAM = `${SERVICE}---\n${DEPLOYMENT}---\n`;
const IS_SERVICE = ["--where", "$.kind == 'Service'"];

/** Each row is the input, the words without FILE, and the output or the error. */
async function runCheck(rows) {
  for (const [stdin, [verb, ...words], expected] of rows) {
    const result = await plinth.run(["yaml", verb, "-", ...words], { stdin });
    if (typeof expected === "string") {
      assert.deepEqual(result, { code: 0, stdout: expected, stderr: "" }, `${verb} ${words}`);
    } else {
      assert.deepEqual([result.code > 0, result.stdout], [true, ""], `${verb} ${words}`);
      assert.match(result.stderr, expected);
    }
  }
}

Deno.test("get keeps the spelling of numbers, and of all in a subtree", () =>
  runCheck([
    ["go: 1.20", ["get", "go"], "1.20\n"],
    ["a: &a 0644\nb: *a", ["get", "b"], "0644\n"],
    [
      '[!!float 1.0, !!int "05", 123e456, True, ~]',
      ["get", "$.*"],
      "1.0\n05\n123e456\ntrue\nnull\n",
    ],
    ["[1e3]", ["get", "[0]"], "1e3\n"],
    ['{"a": 1e3}', ["get", "a"], "1e3\n"],
    ["a: >\n  x\n  y\n", ["get", "a"], "x y\n\n"],
    ["a: &a {m: 0644, b: yes}\nc: [*a]", ["get", "c"], "- m: 0644\n  b: yes\n"],
  ]));

Deno.test("set writes the word as typed", () =>
  runCheck([
    ...["123e456", "0644", "1.20", "0x1F", "+1", "[010, 1.0]"]
      .map((word) => ["a: []\n", ["set", "a", word], `a: ${word}\n`]),
    ...[">1", ">=2", "|", "&x", "yes"].map((
      word,
    ) => ["a: x\n", ["set", "a", word], `a: "${word}"\n`]),
    ["a: yes\n", ["set", "a", "no"], "a: no\n"],
    ["a: x\n", ["set", "a", "yes", "--verbatim"], "a: yes\n"],
    ['go: "1.19"\n', ["set", "go", "1.20"], 'go: "1.20"\n'],
    ["sha: 'abc'\n", ["set", "sha", "123e456"], "sha: '123e456'\n"],
    ['a: "free"\nb: "1"\n', ["set", "a", "1.50", "b", "2"], 'a: 1.50\nb: "2"\n'],
  ]));

Deno.test("a query works in every document, and fails without a match", () =>
  runCheck([
    [STREAM, ["get", "$..image"], "a:1\nb\n"],
    [STREAM, ["get", "$.pods[*]"], "name: web\nimage: a:1\n---\nname: db\nimage: b\n"],
    [STREAM, ["set", "$.pods[?@.name == 'web'].image", "a:2"], STREAM.replace("a:1", "a:2")],
    [STREAM, ["delete", "$..image"], STREAM.replace(/ {2}image.*\n/g, "")],
    ...[["get"], ["delete"], ["set", "1"]]
      .map(([verb, ...value]) => [STREAM, [verb, "$.none", ...value], /has nothing at that path/]),
    ["$:\n  a: 1\na: 2\n", ["set", "$.a", "3"], "$:\n  a: 1\na: 3\n"],
  ]));

Deno.test("--where and --all choose documents", async () => {
  await runCheck([
    [STREAM, ["get", "kind", "--all"], "Service\nDeployment\n"],
    [STREAM, ["set", "x", "1", "--all"], `${SERVICE}x: 1\n---\n${DEPLOYMENT}x: 1\n---\n`],
    [STREAM, ["set", "port", "81", ...IS_SERVICE], STREAM.replace("80", "81")],
    [STREAM, ["json", "-c", ...IS_SERVICE], '{"kind":"Service","port":80}\n'],
    [STREAM, ["delete", ".", ...IS_SERVICE], `---\n${DEPLOYMENT}---\n`],
    [STREAM, ["delete", ".", "--index", "1"], `${SERVICE}---\n`],
    [SERVICE, ["delete", "."], /the path is empty/],
    [STREAM, ["delete", ".", "--where", "$.kind == 'Job'"], /no document .* matches --where/],
  ]);
});

Deno.test("a plain path addresses the only document that has it", () =>
  runCheck([
    [STREAM, ["get", "pods[0].name"], "web\n"],
    [STREAM, ["set", "pods[0].image", "a:2"], STREAM.replace("a:1", "a:2")],
    [STREAM, ["set", "kind", "Job"], /2 of them have the path kind; choose with --index/],
    [STREAM, ["get", "kind"], /choose with --index/],
    [STREAM, ["set", "x", "1"], /none of them have the path x/],
    [STREAM, ["get", "x", "--default", "z"], "z\n"],
  ]));

Deno.test("set reads an ambiguous value by the value that it replaces", () =>
  runCheck([
    ...["!Pass123", "fix: typo", "{{ user }}", "[skip ci]", "!my pass", "@a", "*.js", "~"]
      .map((word) => ['a: "x"\n', ["set", "a", word], `a: "${word}"\n`]),
    ...["!Pass123", "fix: typo", "{{ user }}", "[a] # b", " 1"]
      .map((word) => ["a: x\n", ["set", "a", word], `a: "${word}"\n`]),
    ["a: |\n  x: 1\n", ["set", "a", "x: 2\ny: 3\n"], "a: |\n  x: 2\n  y: 3\n"],
    ['a: "true"\nb: ""\n', ["set", "a", "false", "b", "1.20"], 'a: "false"\nb: "1.20"\n'],
    ["a: x\n", ["set", "a", "[x, z]"], "a:\n  - x\n  - z\n"],
    ["a: x\n", ["set", "a", "[skip ci]"], /ambiguous: add --string .* --verbatim for a sequence/],
    ["a: x\n", ["set", "b", "fix: typo"], /ambiguous.*a mapping/],
    ["a: x\n", ["set", "b", "!my pass"], /ambiguous.*the tag !my/],
    ["a: &x 1\nb: c\n", ["set", "b", "*x"], /ambiguous.*an alias/],
    ["- a\n", ["append", ".", "fix: typo"], '- a\n- "fix: typo"\n'],
    ["- a: 1\n", ["append", ".", "a: 2"], "- a: 1\n- a: 2\n"],
  ]));

Deno.test("set keeps a tag, and get prints a tagged scalar without it", () =>
  runCheck([
    ['a: !Sub "${R}/web:1"\n', ["set", "a", "${R}/web:2"], 'a: !Sub "${R}/web:2"\n'],
    ["a: !Ref A\n", ["set", "a", "B", "--string"], "a: !Ref B\n"],
    ["a: !Ref A\n", ["set", "a", "!GetAtt B.C"], "a: !GetAtt B.C\n"],
    ["a: !Ref A\n", ["set", "a", "5", "--verbatim"], "a: 5\n"],
    ["a: !If [b, c]\n", ["set", "a", "[d, e]"], "a: !If [d, e]\n"],
    ["a: !If [b, c]\n", ["set", "a", "d"], /ambiguous.*the tag !If/],
    ["a: !vault |-\n  $VAULT\n  61\n", ["get", "a"], "$VAULT\n61\n"],
  ]));

Deno.test("a wildcard addresses each entry, and a path with two readings is rejected", () =>
  runCheck([
    [
      "s:\n  a: {r: x}\n  b: {i: 1}\n",
      ["set", "s.*.r", "z"],
      "s:\n  a: {r: z}\n  b: {i: 1, r: z}\n",
    ],
    ["l: [{a: 1}, {a: 2}, 3]\n", ["get", "l[*].a"], "1\n2\n"],
    ["l: [1, 2, 3]\n", ["delete", "l.*"], "l: []\n"],
    ["s: {}\n", ["set", "s.*.r", "z"], /has nothing at that path/],
    ["'*': 1\na: 2\n", ["set", "*", "3"], /write \["\*"\] for the key \*, or \[\*\]/],
    ["a: {x: 1}\n", ["set", "a.x=5", "b.x=6"], /write a\["x=5"\]; .*two arguments/],
    ["a: {x: 1}\n", ["set", "a.web-*.r", "1"], /ambiguous/],
    ["x=5: 1\n", ["set", "x=5", "2"], "x=5: 2\n"],
    ["l: {a.io/b: 1}\n", ["set", "l.a.io/b", "2"], /write l\["a.io\/b"\] for the existing key/],
    ["a: 1\n", ["set", "", "5"], /PATH is empty/],
    ["a: 1\n", ["set", ".", "5"], /would replace the whole document/],
  ]));

Deno.test("merge pairs documents by --match-by, and never replaces a whole one", async () => {
  using dir = createTempDirectory({
    "prod.env": "A=1\nB=2\n",
    list: "- a\n",
    both: "kind: Deployment\nx: 1\n---\nkind: Service\nport: 81\n",
    service: "kind: Service\nport: 81\n",
    job: "kind: Job\n",
  });
  const runMerge = (name, ...flags) => ["merge", dir.join(name), ...flags];
  await runCheck([
    [SERVICE, runMerge("prod.env"), /it is a mapping, and a scalar would replace all of it/],
    [SERVICE, runMerge("list"), /a sequence would replace/],
    ["A=3\n", runMerge("service"), /it is a scalar/],
    [DEPLOYMENT, runMerge("prod.env", "--at", "pods"), /a scalar would replace/],
    [STREAM, runMerge("both", "--all"), /it has 2 documents; pair .* --match-by/],
    [STREAM, runMerge("service", "--all"), /kind "Service" would replace "Deployment"/],
    [STREAM, runMerge("job", "--match-by", "kind"), /no document matches the one with kind "Job"/],
    [
      STREAM,
      runMerge("both", "--all", "--match-by", "kind,metadata.name"),
      `${SERVICE.replace("80", "81")}---\n${DEPLOYMENT}x: 1\n---\n`,
    ],
  ]);
});

Deno.test("concurrent in-place edits all reach the file", async () => {
  using dir = createTempDirectory({ file: "a: 1\n" });
  const keys = Array.from({ length: 8 }, (_, index) => `k${index}`);
  await Promise.all(
    keys.map((key) => plinth.run(["yaml", "set", "-i", dir.join("file"), key, "1"])),
  );
  const { stdout } = await plinth.run(["yaml", "keys", dir.join("file")]);
  assert.deepEqual(stdout.trim().split("\n").sort(), ["a", ...keys]);
});

Deno.test("keys, length, --default and JSON", () =>
  runCheck([
    ["b: 1\n2: x\n3.10: y\n", ["keys"], "b\n2\n3.10\n"],
    ["[a, b]", ["keys", "-c"], "[0,1]\n"],
    ["a: x", ["keys", "a"], /must be a mapping or a sequence/],
    ["[[1, 2], {a: 1}, é😀, ~, 1.20]", ["length", "$.*"], "2\n1\n2\n0\n4\n"],
    ["a:\nb: false", ["get", "$.*", "--default", "z"], "z\nfalse\n"],
    ["a: 1", ["get", "b", "--default", "z", "--json"], '"z"\n'],
    [STREAM, ["get", "port", "--all", "--default", ""], "80\n\n"],
    ["a: [1]", ["get", "a", "--compact"], "[1]\n"],
    ['{"b": 1.20, "2": "no"}\n[1e3]\n', ["from-json"], 'b: 1.20\n"2": "no"\n---\n- 1.0e+3\n'],
    ["{}\n{a: 1}", ["from-json"], /starts on line 2/],
  ]));

Deno.test("several edits are made in one call, all or none", async () => {
  await runCheck([
    ["a: 1\n", ["set", "a", "2", "b", "3"], "a: 2\nb: 3\n"],
    ["l: [1]\n", ["append", "l", "0644", "l", "x"], "l: [1, 0644, x]\n"],
    ["a: 1 # c\n", ["rename", "a", "b"], "b: 1 # c\n"],
    ["a: 1\nb: 2\n", ["edit", "delete", "a", "rename", "b", "c", "set", "c", "3"], "c: 3\n"],
  ]);
  using dir = createTempDirectory({
    a: "a: 1 # c\nm: {x: 1}\n",
    b: "a: 1.20\n",
    c: "m:\n  mode: 0644\n",
  });
  const [a, b, c] = ["a", "b", "c"].map((name) => dir.join(name));
  assert.equal(
    (await plinth.run(["yaml", "edit", "-i", a, "set", "z", "1", "delete", "q"])).code,
    1,
  );
  assert.equal((await plinth.run(["yaml", "merge", "-i", a, b, c])).code, 0);
  assert.equal(await Deno.readTextFile(a), "a: 1.20 # c\nm: {x: 1, mode: 0644}\n");
});

Deno.test("--front-matter leaves the page alone", () => {
  const body = "# Hi: [there\n\n---\n\n@x\n";
  const page = `---\ntitle: a # c\n---\n${body}`;
  const windows = (text) => text.replaceAll("\n", "\r\n");
  return runCheck([
    [page, ["get", "title"], "a\n"],
    [page, ["set", "title", "b"], page.replace("a #", "b #")],
    [windows(page), ["append", "l", "1"], windows(page.replace("c\n", "c\nl:\n  - 1\n"))],
    [body, ["set", "title", "b"], `---\ntitle: b\n---\n${body}`],
    [body, ["get", "title"], /has nothing/],
    ["---\na: 1\n", ["get", "a"], /front matter has no end/],
    ["+++\na = 1\n+++\n", ["set", "a", "2"], /not YAML/],
    ["---\na: 1\na: 2\n---\n", ["check"], /<stdin>:3:1/],
  ].map(([stdin, words, expected]) => [stdin, [...words, "--front-matter"], expected]));
});
