import assert from "node:assert/strict";
import { createTempDirectory } from "../../_testing/files.ts";
import { runForOutput, runScript } from "../../_testing/process.ts";
import { requireProgram, testWith, unix } from "../../_testing/requirements.ts";
import { updateFile, writeFileAtomic } from "./write_file.ts";

const bytes = (text) => new TextEncoder().encode(text);

testWith([unix], "a write keeps the mode and follows links, dangling ones too", async () => {
  using dir = createTempDirectory();
  Deno.symlinkSync("real", dir.join("link"));
  await writeFileAtomic(dir.join("link"), bytes("old"));
  Deno.chmodSync(dir.join("real"), 0o666);
  await writeFileAtomic(dir.join("link"), bytes("new"));
  assert.equal(Deno.readTextFileSync(dir.join("real")), "new");
  assert.equal(Deno.statSync(dir.join("real")).mode & 0o777, 0o666);
  assert.ok(Deno.lstatSync(dir.join("link")).isSymlink);
});

const root = unix ?? (Deno.uid() === 0 ? undefined : "to run as root");

// CI may run as any user, so this alone is ignored there too.
Deno.test({
  name: `a write keeps another user's owner and group${root ? ` [needs ${root}]` : ""}`,
  ignore: root !== undefined,
  async fn() {
    using dir = createTempDirectory({ file: "old" });
    const path = dir.join("file");
    Deno.chownSync(path, 1234, 5678);
    Deno.chmodSync(path, 0o2750);
    const { stderr } = await runScript(
      `import { writeFileAtomic } from "${import.meta.resolve("./write_file.ts")}";
      await writeFileAtomic(Deno.args[0], new TextEncoder().encode("new"));`,
      { flags: [`--allow-read=${dir.path}`, `--allow-write=${dir.path}`], args: [path] },
    );
    const { uid, gid, mode } = Deno.statSync(path);
    assert.deepEqual([stderr, uid, gid, mode & 0o7777], ["", 1234, 5678, 0o2750]);
    assert.equal(Deno.readTextFileSync(path), "new");
  },
});

Deno.test("a failed write leaves the old file and nothing else", async () => {
  using dir = createTempDirectory({ file: "old" });
  const broken = ReadableStream.from((function* () {
    yield bytes("half");
    throw new Error("source failed");
  })());
  await assert.rejects(writeFileAtomic(dir.join("file"), broken), /source failed/);
  assert.equal(Deno.readTextFileSync(dir.join("file")), "old");
  assert.deepEqual([...Deno.readDirSync(dir.path)].map((entry) => entry.name), ["file"]);
  await assert.rejects(
    writeFileAtomic(dir.join("no/file"), bytes("")),
    /no.file: its directory does not/,
  );
});

const SCRIPT = `
  import fs from "node:fs";
  import process from "node:process";
  import { updateFile, writeFileAtomic } from "${import.meta.resolve("./write_file.ts")}";
  const [action, path, text] = process.argv.slice(2);
  const encode = (text) => new TextEncoder().encode(text);
  if (action === "write") await writeFileAtomic(path, encode(text + "\\n"));
  if (action === "die") await updateFile(path, () => void process.kill(process.pid, "SIGKILL"));
  for (let index = 0; action === "append" && index < 5; index++) {
    await updateFile(path, () => encode(fs.readFileSync(path, "utf8") + text + index + "\\n"));
  }`;
const DENO = `${Deno.execPath()} run --no-config`;
const runShell = (dir, command) => runForOutput("bash", ["-ec", command], { cwd: dir.path });
const listNames = (dir) => [...Deno.readDirSync(dir.path)].map(({ name }) => name).sort();

testWith(
  [unix, requireProgram("node")],
  "updateFile() keeps the edits of concurrent processes",
  async () => {
    using dir = createTempDirectory({ "main.mjs": SCRIPT, file: "" });
    await runShell(
      dir,
      `for id in 1 2 3; do
      ${DENO} -A main.mjs append file deno$id & node main.mjs append file node$id &
    done; wait`,
    );
    assert.equal(new Set(Deno.readTextFileSync(dir.join("file")).trim().split("\n")).size, 30);
    assert.deepEqual(listNames(dir), ["file", "main.mjs"]);
  },
);

Deno.test("updateFile() serializes concurrent calls in one process", async () => {
  using dir = createTempDirectory({ file: "0" });
  const path = dir.join("file");
  const increment = async () => bytes(String(Number(await Deno.readTextFile(path)) + 1));
  await Promise.all(Array.from({ length: 20 }, () => updateFile(path, increment)));
  assert.equal(Deno.readTextFileSync(path), "20");
});

testWith([unix], "updateFile() removes the lock of a killed process", async () => {
  using dir = createTempDirectory({ "main.mjs": SCRIPT, file: "old" });
  await runShell(dir, `${DENO} -A main.mjs die file || true`);
  assert.deepEqual(listNames(dir), [".file.lock", "file", "main.mjs"]);
  assert.equal(Deno.readTextFileSync(dir.join("file")), "old");
  await updateFile(dir.join("file"), () => bytes("new"));
  assert.deepEqual(listNames(dir), ["file", "main.mjs"]);
});

Deno.test("updateFile() retries after a broken lock or a change by another program", async () => {
  using dir = createTempDirectory({ file: "a" });
  const path = dir.join("file");
  const interferences = [
    () => Deno.removeSync(dir.join(".file.lock"), { recursive: true }),
    () => Deno.writeTextFileSync(path, "ab"),
  ];
  await updateFile(path, () => {
    const text = Deno.readTextFileSync(path);
    interferences.shift()?.();
    return bytes(`${text}c`);
  });
  assert.equal(Deno.readTextFileSync(path), "abc");
  assert.deepEqual(listNames(dir), ["file"]);
});

testWith(
  [unix, requireProgram("node")],
  "writeFileAtomic() writes to a file descriptor",
  async () => {
    using dir = createTempDirectory({ "main.mjs": SCRIPT });
    for (const runner of [`${DENO} -A`, "node"]) {
      const stdout = await runShell(
        dir,
        `echo a > all; ${runner} main.mjs write /dev/stdout b >> all
      ${runner} main.mjs write /dev/fd/3 c 3>> all
      ${runner} main.mjs write /proc/self/fd/1 d | cat >> all; cat all`,
      );
      assert.match(stdout, /^a\nb\nc\nd\n$/);
    }
    await assert.rejects(updateFile("/dev/stdout", () => bytes("")), {
      code: "ERR_NOT_REGULAR_FILE",
    });
  },
);

testWith([requireProgram("setfacl", "acl")], "writeFileAtomic() keeps a POSIX ACL", async () => {
  using dir = createTempDirectory({ "main.mjs": SCRIPT });
  const cases = [
    ["-A", "chmod 600 file; setfacl -m u:1234:rw file"],
    ["-RW", "chmod 600 file; setfacl -m u:1234:rw file"],
    ["-A", "chmod 644 file; setfacl -m u:1234:- file"],
    ["-A", "chmod 640 file; setfacl -d -m u:1234:rw ."],
    ["-RW", "setfacl -b file; chmod 640 file"],
  ];
  for (const [flags, setup] of cases) {
    const before = await runShell(dir, `rm -f file; echo older > file; ${setup}; getfacl file`);
    const after = await runShell(dir, `${DENO} ${flags} main.mjs write file new; getfacl file`);
    assert.equal(after, before, `${flags} ${setup}`);
    assert.equal(Deno.readTextFileSync(dir.join("file")), "new\n");
    assert.deepEqual(listNames(dir), ["file", "main.mjs"]);
  }
});

testWith([unix], "writeFileAtomic() limits the mode to maxMode", async () => {
  using dir = createTempDirectory({ existing: "" });
  for (const name of ["existing", "new"]) {
    await writeFileAtomic(dir.join(name), bytes("a"), { maxMode: 0o600 });
    assert.equal(Deno.statSync(dir.join(name)).mode & 0o777, 0o600);
  }
});

const canMount = !requireProgram("unshare") &&
  new Deno.Command("unshare", { args: ["-rm", "true"] }).outputSync().success;

// A container may forbid namespaces, so this is ignored in CI too.
Deno.test({
  name: `writeFileAtomic() edits a bind mount${canMount ? "" : " [needs mount namespaces]"}`,
  ignore: !canMount,
  async fn() {
    using dir = createTempDirectory({
      "main.mjs": SCRIPT,
      source: "a longer text",
      "etc/file": "",
    });
    for (const [text, setup] of [["one", "true"], ["2", "mount --bind -o ro etc etc"]]) {
      await runShell(
        dir,
        `unshare -rm bash -ec '${setup}; mount --bind source etc/file
        ${DENO} -A main.mjs write etc/file ${text}'`,
      );
      assert.equal(Deno.readTextFileSync(dir.join("source")), `${text}\n`);
      assert.deepEqual([...Deno.readDirSync(dir.join("etc"))].map(({ name }) => name), ["file"]);
    }
  },
});
