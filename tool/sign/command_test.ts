import assert from "node:assert/strict";
import { join } from "node:path";
import { createTempDirectory, ROOT } from "../../_testing/files.ts";
import { createKeyDirectory, KEYTOOL, OPENSSL } from "../../_testing/identities.ts";
import { getDenoArguments, runCommand, runForOutput } from "../../_testing/process.ts";
import { requireProgram, requireSystemFile, testWith, unix } from "../../_testing/requirements.ts";
import { plinth } from "../app.ts";

testWith(
  [unix],
  "keygen writes a private key for its owner alone, and replaces nothing",
  async () => {
    using dir = createTempDirectory({ "taken.pub": "mine" });
    const key = dir.join("key");
    assert.equal((await plinth.run(["keygen", "--out", key, "--curve", "P-521"])).code, 0);
    assert.equal(Deno.statSync(key).mode & 0o777, 0o600);
    const pem = Deno.readTextFileSync(key);
    for (const out of [key, dir.join("taken")]) {
      const { code, stderr } = await plinth.run(["keygen", "--out", out]);
      assert.deepEqual([code, /it exists/.test(stderr)], [1, true]);
    }
    assert.deepEqual([...Deno.readDirSync(dir.path)].map(({ name }) => name).sort(), [
      "key",
      "key.pub",
      "taken.pub",
    ]);
    assert.deepEqual([key, dir.join("taken.pub")].map(Deno.readTextFileSync), [pem, "mine"]);
  },
);

testWith(
  [requireProgram("openssl")],
  "sign and verify agree with OpenSSL, and notice a change",
  async () => {
    using dir = createTempDirectory({
      file: new Uint8Array(2_500_000).map((_, i) => i % 251),
      big: new Uint8Array(2e6),
    });
    const [file, key, pub] = ["file", "key", "key.pub"].map((name) => dir.join(name));
    await plinth.run(["keygen", "--out", key]);
    assert.equal((await plinth.run(["sign", file, "--key", key])).code, 0);
    await runForOutput("openssl", [
      "dgst",
      "-sha256",
      "-verify",
      pub,
      "-signature",
      `${file}.sig`,
      file,
    ]);
    assert.match((await plinth.run(["verify", file, "--key", pub])).stdout, /is valid/);

    await runForOutput("openssl", [
      "dgst",
      "-sha512",
      "-sign",
      key,
      "-out",
      dir.join("theirs"),
      file,
    ]);
    await runForOutput("openssl", [
      "pkey",
      "-in",
      key,
      "-pubout",
      "-outform",
      "DER",
      "-out",
      dir.join("der"),
    ]);
    const flags = [
      "--key",
      dir.join("der"),
      "--signature",
      dir.join("theirs"),
      "--hash",
      "SHA-512",
    ];
    assert.equal(
      (await plinth.run(["verify", "-", ...flags], { stdin: Deno.readFileSync(file) })).code,
      0,
    );

    await runForOutput("openssl", [
      "pkcs8",
      "-topk8",
      "-in",
      key,
      "-passout",
      "pass:right",
      "-outform",
      "DER",
      "-out",
      dir.join("locked"),
    ]);
    const locked = ["sign", file, "--key", dir.join("locked")];
    assert.equal((await plinth.run(locked, { env: { PLINTH_PASSPHRASE: "right" } })).code, 0);

    Deno.writeFileSync(file, Uint8Array.of(0), { append: true });
    const failures = [
      [["verify", file, "--key", pub], 1, /not valid; the file has changed/],
      [["verify", file, "--key", pub, "-s", pub], 1, /no signature in DER/],
      [["verify", pub, "--key", pub], 1, /signature .*key\.pub\.sig: it does not exist/],
      [["verify", file, "--key", dir.join("big")], 1, /too large for a key/],
      [["verify", "-", "--key", pub], 2, /needs --signature/],
      [["sign", file, "--key", pub], 1, /it is a public key/],
      [["sign", dir.join("none"), "--key", key], 1, /Cannot read .*none: it does not exist/],
      [["sign", dir.path, "--key", key], 1, /it is a directory/],
      [["sign", file, "--key", key, "--out", key], 2, /would replace/],
      [["sign", "-", "--key", key], 2, /needs --out/],
      [locked, 1, /PLINTH_PASSPHRASE/],
    ];
    for (const [argv, expected, message] of failures) {
      const { code, stderr } = await plinth.run(argv);
      assert.match(stderr, message);
      assert.equal(code, expected);
    }
  },
);

testWith(
  [requireSystemFile("/usr/bin/time", "time")],
  "3 GB is signed in under 200 MB of memory",
  async () => {
    using dir = createTempDirectory({ file: "" });
    Deno.truncateSync(dir.join("file"), 3e9);
    await plinth.run(["keygen", "--out", dir.join("key")]);
    const tool = [Deno.execPath(), ...getDenoArguments(join(ROOT, "tool/mod.ts"), ["-A"])];
    // A first run compiles, which takes memory of its own.
    await runCommand(tool[0], [...tool.slice(1), "sign", "key", "--key", "key"], { cwd: dir.path });
    const { code, stderr } = await runCommand("/usr/bin/time", [
      "-f",
      "%M",
      ...tool,
      "sign",
      "file",
      "--key",
      "key",
    ], { cwd: dir.path });
    assert.ok(code === 0 && Number(stderr) * 1024 < 200e6, stderr);
  },
);

testWith([OPENSSL, KEYTOOL, unix], "keygen's keystore opens elsewhere, and signs", async () => {
  using dir = createKeyDirectory({ file: new Uint8Array(2_500_000).map((_, i) => i % 251) });
  const env = { PLINTH_PASSPHRASE: "secret" };
  const file = dir.join("file");
  for (
    const [name, flags, hash] of [
      ["rsa", "--algorithm=RSA-3072", "sha256"],
      ["ec", "--curve=secp384r1", "sha384"],
    ]
  ) {
    const store = dir.join(name);
    const certificate = dir.join(`${name}.crt`);
    const { stdout } = await plinth.run(
      ["keygen", "-o", store, "--certificate", "Tea Ltd", "--alias=upload", "--days=30", flags],
      { env },
    );
    assert.equal(Deno.statSync(store).mode & 0o777, 0o600);
    const listing = await dir.keytool(`-list -v -keystore ${name} -storepass secret -alias upload`);
    assert.match(listing, /Owner: CN=Tea Ltd[^]*(3072-bit RSA|384-bit EC)/);
    assert.ok(listing.includes(/fingerprint: (.+)/.exec(stdout)[1]));

    assert.equal((await plinth.run(["sign", file, "--key", store], { env })).code, 0);
    await dir.openssl(`x509 -in ${name}.crt -pubkey -noout -out pub`);
    await dir.openssl(`dgst -${hash} -verify pub -signature file.sig file`);
    assert.equal((await plinth.run(["verify", file, "--key", certificate])).code, 0);
    for (
      const [argv, message, input = env] of [
        [["verify", store, "-s", `${file}.sig`, "-k", certificate], /the file has changed/],
        [["verify", file, "-s", certificate, "-k", certificate], /not valid/],
        [["verify", file, "-k", store], /PKCS#12 keystore.*pass its certificate/],
        [["sign", file, "-k", store, "--alias=other"], /aliases: "upload".*; use --alias/],
        [["sign", file, "-k", store, "--key-passphrase=other"], /the key's own is wrong/],
        [["sign", file, "-k", store], /passphrase in PLINTH_PASSPHRASE/, {}],
      ]
    ) {
      const { code, stderr } = await plinth.run(argv, { env: input });
      assert.match(stderr, message);
      assert.equal(code, 1);
    }
  }
});

Deno.test("keygen says when a key is unprotected, and refuses flags that it would ignore", async () => {
  using dir = createKeyDirectory();
  const keygen = (name, flags, env = {}) =>
    plinth.run(["keygen", "--out", dir.join(name), ...flags], { env });
  const env = { PLINTH_PASSPHRASE: "secret" };
  assert.match((await keygen("open", ["--certificate=Tea"])).stdout, /passphrase is empty/);
  assert.match((await keygen("plain", [], env)).stdout, /not encrypted/);
  await keygen("locked", ["--encrypt"], env);
  assert.match(dir.text("plain"), /^-----BEGIN PRIVATE/);
  assert.match(dir.text("locked"), /^-----BEGIN ENCRYPTED/);
  for (
    const [flags, message] of [
      [["--algorithm=RSA-2048"], /needs --certificate/],
      [["--days=3"], /needs --certificate/],
      [["--encrypt"], /needs a passphrase/],
      [["--certificate=Tea", "--curve=P-521"], /P-256 or P-384/],
      [["--certificate=Tea", "--curve=P-256", "--algorithm=P-384"], /--algorithm/],
      [["--certificate=Tea", "--days=0"], /days 0/],
      [["--certificate="], /1 to 64 characters/],
    ]
  ) {
    const { code, stderr } = await keygen("refused", flags);
    assert.match(stderr, message);
    assert.notEqual(code, 0);
  }
  assert.equal([...Deno.readDirSync(dir.path)].length, 6);
});
