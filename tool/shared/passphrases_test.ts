import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { createTempDirectory, ROOT } from "../../_testing/files.ts";
import { createKeyDirectory, KEYTOOL } from "../../_testing/identities.ts";
import { getDenoArguments } from "../../_testing/process.ts";
import { requireProgram, testWith } from "../../_testing/requirements.ts";
import { openTerminal } from "../../_testing/terminal.ts";
import { createIdentity, loadIdentity, PrivateKey } from "../../crypto/mod.ts";
import { openPdf, renderPdf, verifyPdf } from "../../pdf/mod.ts";
import { plinth } from "../mod.ts";

const blocks = [{ type: "heading", level: 1, text: "Tea" }];
const tea = await createIdentity({ name: "Tea" });
const FILES = {
  "tea.p12": await tea.toPkcs12({ passphrase: "leaf" }),
  "a.pdf": await renderPdf(blocks, { password: "alpha" }),
  "a2.pdf": await renderPdf(blocks, { password: "alpha" }),
  "b.pdf": await renderPdf(blocks, { password: "beta" }),
  "web/index.html": "Tea",
};

/** Runs a line in which `@name` is a file's path, and gives the exit code with the messages. */
async function run(dir, line, answers, env) {
  const words = line.split(" ").map((word) => word.replace(/^@(.*)/, (_, name) => dir.join(name)));
  const { code, stderr } = await plinth.run(words, { answers, env });
  return `${code} ${stderr}`.trim();
}
const bytes = (dir, name) => Deno.readFileSync(dir.join(name));

Deno.test("keygen asks twice for --encrypt, and sign for a key that is encrypted", async () => {
  using dir = createTempDirectory(FILES);
  assert.equal(await run(dir, "keygen -o @key --encrypt", ["typo", "", "tea", "tea"]), "0");
  PrivateKey.fromPem(bytes(dir, "key"), { passphrase: "tea" });
  assert.match(await run(dir, "keygen -o @other --encrypt", ["tea", "tee"]), /^2 .*They differ/);
  assert.match(await run(dir, "keygen -o @other --encrypt"), /^2 .*in PLINTH_PASSPHRASE/);
  assert.equal(await run(dir, "keygen -o @store --certificate A --encrypt", ["x", "x"]), "0");
  await loadIdentity(bytes(dir, "store"), { passphrase: "x" });
  assert.equal(await run(dir, "keygen -o @open --certificate A", ["unasked", "unasked"]), "0");
  await loadIdentity(bytes(dir, "open"));

  assert.equal(await run(dir, "sign @a.pdf -k @key", ["tea"]), "0");
  assert.equal(await run(dir, "verify @a.pdf -k @key.pub"), "0");
  assert.match(await run(dir, "sign @a.pdf -k @key"), /^1 .*in PLINTH_PASSPHRASE$/);
  const wrong = { PLINTH_PASSPHRASE: "tee" };
  assert.match(await run(dir, "sign @a.pdf -k @key", ["tea"], wrong), /^1 .*passphrase is wrong$/);
});

testWith([KEYTOOL], "a keystore and its key are asked for one after the other", async () => {
  using dir = createKeyDirectory(FILES);
  await dir.keytool(
    "-genkeypair -keyalg RSA -keysize 2048 -dname CN=A -alias a -storepass outer1 -keypass inner1 -storetype JKS -keystore a.jks",
  );
  assert.equal(await run(dir, "sign @a.pdf -k @a.jks", ["outer1", "inner1"]), "0");
  assert.equal(
    await run(dir, "sign @a.pdf -k @a.jks", ["inner1"], { PLINTH_PASSPHRASE: "outer1" }),
    "0",
  );
  const build = "android build @web --id a.b --name A --keystore @a.jks -o @a.apk";
  assert.match(await run(dir, build, ["outer1", "outer1"]), /^2 .*the key in .*Wrong; try again/);
  assert.equal(await run(dir, build, ["outer1", "inner1"]), "0");
});

Deno.test("PDFs take one question for each password", async () => {
  using dir = createTempDirectory(FILES);
  const merge = "pdf merge @a.pdf @b.pdf @a2.pdf --encrypt -o @all.pdf";
  assert.equal(await run(dir, merge, ["alpha", "beta", "new", "new"]), "0");
  assert.equal((await openPdf(bytes(dir, "all.pdf"), { password: "new" })).pages.length, 3);
  assert.equal(await run(dir, "pdf split @all.pdf --encrypt", ["new", "part", "part"]), "0");
  assert.ok((await openPdf(bytes(dir, "all-3.pdf"), { password: "part" })).encrypted);
  for (const line of ["text @a.pdf @a2.pdf", "info @a.pdf", "stamp @a.pdf --text A -o @c.pdf"]) {
    assert.match(await run(dir, `pdf ${line}`, ["alpha"]), /^0/);
  }
  const sign = "pdf sign @a.pdf --keystore @tea.p12";
  assert.equal(await run(dir, sign, ["alpha"], { PLINTH_PASSPHRASE: "leaf" }), "0");
  assert.equal(await run(dir, sign, ["leaf"], { PLINTH_PDF_PASSWORD: "alpha" }), "0");
  assert.equal(await run(dir, "pdf verify @a.signed.pdf --integrity-only", ["alpha"]), "0");
});

testWith(
  [requireProgram("tmux")],
  "at a terminal a wrong passphrase is asked again, and lists are tables",
  async () => {
    using dir = createTempDirectory(FILES);
    const script = `trap : INT; "$@" pdf sign a.pdf --keystore tea.p12; "$@" pdf info a.signed.pdf
    "$@" pdf text b.pdf a.pdf -o text; echo "exit $?"; sleep 60`;
    const launch = [Deno.execPath(), ...getDenoArguments(join(ROOT, "tool/mod.ts"), ["-A"])];
    await using terminal = await openTerminal(["bash", "-c", script, "sh", ...launch], {
      cwd: dir.path,
    });
    const steps = [
      [/◆ Passphrase of tea.p12:/, "loaf\r"],
      [/Wrong; try again/, "leaf\r"],
      [/◆ Password of a.pdf:/, "alpha\r"],
      [/◆ Password of a.signed.pdf:/, "alpha\r"],
      [/◆ Password of b.pdf:/, "\x03"],
    ];
    for (const [question, keys] of steps) {
      await terminal.waitFor(question);
      await terminal.type(keys);
    }
    const screen = await terminal.waitFor(/■ Password of b.pdf:\nexit 130$/);
    assert.doesNotMatch(screen, /leaf|loaf|alpha/);
    assert.match(screen, /^Field +Type +Page +Box +Value +Label\n─+ {2}─+/m);
    assert.ok((await verifyPdf(bytes(dir, "a.signed.pdf"), { password: "alpha" }))[0].intact);
    assert.equal(existsSync(dir.join("text")), false);
  },
);
