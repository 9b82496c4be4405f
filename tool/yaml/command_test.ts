import assert from "node:assert/strict";
import { join } from "node:path";
import { encodeText } from "../../_internal/text.ts";
import { createTempDirectory } from "../../_testing/files.ts";
import { getDenoArguments, runCommand } from "../../_testing/process.ts";
import { plinth } from "../mod.ts";

const SOURCE = "# top\nname: 'NO'\nid: 9007199254740993\nports: [80]  # http\n";
const STREAM = `${SOURCE}---\nb: !Ref x\n`;
const yaml = (args, stdin = SOURCE) => plinth.run(["yaml", ...args], { stdin });

async function prints(args, stdout, stdin) {
  assert.deepEqual(await yaml(args, stdin), { code: 0, stdout, stderr: "" });
}

async function fails(args, code, message, stdin) {
  const result = await yaml(args, stdin);
  assert.deepEqual([result.code, result.stdout], [code, ""]);
  assert.match(result.stderr, message);
}

Deno.test("get prints scalars bare, and the rest as YAML or JSON", async () => {
  await prints(["get", "-", "name"], "NO\n");
  await prints(["get", "-", "name", "--json"], '"NO"\n');
  await prints(["get", "-", "name", "--yaml-version", "1.1"], "false\n", "name: NO");
  await prints(["get", "-", "id", "--json"], "9007199254740993\n");
  await prints(["get", "-", "ports"], "- 80\n");
  await prints(["get", "-", ".", "--index", "1"], "b: !Ref x\n", STREAM);
  await fails(["get", "-", "nope"], 1, /Cannot get nope: <stdin> has nothing/);
  await fails(["get", "-", "b", "--index", "2"], 1, /has 2/, STREAM);
});

Deno.test("set reads its value as YAML, and loses no part of it", async () => {
  await prints(["set", "-", "ports[1]", "443"], SOURCE.replace("[80]", "[80, 443]"));
  const rows = [
    [["true"], "true"],
    [["-5"], "-5"],
    [["null"], "null"],
    [["{b: 1}"], "{b: 1}"],
    [["'5'"], '"5"'],
    [["1.10", "--string"], '"1.10"'],
    [["#fff"], '"#fff"'],
    [["5 # x"], '"5 # x"'],
    [[""], '""'],
    [["!Ref B"], "!Ref B"],
  ];
  for (const [words, text] of rows) {
    await prints(["set", "-", "a", ...words], `a: ${text}\n`, "a: []\n");
  }
  await fails(["set", "-", "a", "[1"], 2, /use --string/);
  await fails(["set", "-", "a", "1", "--in-place"], 2, /needs a file/);
});

Deno.test("delete prints the rest, and fails on a missing path", async () => {
  await prints(["delete", "-", "name"], SOURCE.replace("name: 'NO'\n", ""));
  await fails(["delete", "-", "nope"], 1, /Cannot delete nope/);
});

Deno.test("json prints every document, or the chosen one", async () => {
  await prints(["json", "-"], "[\n  1\n]\n2\n", "[1]\n---\n2\n");
  await prints(["json", "-", "--index", "1"], '{\n  "b": "x"\n}\n', STREAM);
  await prints(["json", "-"], "null\n", "");
  await fails(["json", "-"], 1, /JSON has no Infinity/, "a: .inf");
});

Deno.test("check reports every bad file, with flags as remedies", async () => {
  using dir = createTempDirectory({
    good: STREAM,
    twice: "a: 1\na: 2\n",
    legacy: Uint8Array.of(97, 0xe9),
  });
  await prints(["check", dir.join("good"), "-"], "");
  await fails(
    ["check", ...["twice", "none", "good", "legacy"].map((name) => dir.join(name))],
    1,
    /twice:2:1: .*set --duplicate-keys\n[^]*none: it does not exist\n.*legacy:1:2: .*--encoding/,
  );
  await fails(["check", "-", "--max-size", "5"], 1, /raise --max-size/);
});

Deno.test("--in-place keeps the encoding, and a refused edit keeps the file", async () => {
  const bytes = (text) => encodeText({ text, encoding: "utf-16le", bom: true });
  using dir = createTempDirectory({ "a.yaml": bytes("a: 1\r\nb: 2\r\n") });
  const path = dir.join("a.yaml");
  await prints(["set", path, "c", "3", "--in-place"], "");
  await prints(["delete", path, "a", "-i"], "");
  await fails(["set", path, "b.x", "1", "-i"], 1, /b is 2/);
  assert.deepEqual(await Deno.readFile(path), bytes("b: 2\r\nc: 3\r\n"));
  assert.equal([...Deno.readDirSync(dir.path)].length, 1);

  const args = [
    ...getDenoArguments(join(import.meta.dirname, "../mod.ts")),
    "yaml",
    "set",
    "-",
    "b",
    "4",
  ];
  const piped = await runCommand(Deno.execPath(), args, { stdin: await Deno.readFile(path) });
  assert.deepEqual(piped.bytes, bytes("b: 4\r\nc: 3\r\n"));
});
