import assert from "node:assert/strict";
import { runScript } from "../_testing/process.ts";
import { fc } from "../_testing/property.ts";
import { runPython } from "../_testing/python.ts";
import { requirePythonModule, testWith } from "../_testing/requirements.ts";
import { hashPassword, needsRehash, verifyPassword } from "./mod.ts";
import { computeArgon2, computeWithNoble } from "./passwords/_argon2.ts";

const PASSWORDS = ["correct horse", "", "\ufeffpässwort 茶😀 ", "long ".repeat(200)];
const CHEAP = { memoryKiB: 64, iterations: 1 };

async function assertOpensOnly(password, hash) {
  const verdicts = await Promise.all(
    [password, `x${password}`].map((one) => verifyPassword(one, hash)),
  );
  assert.deepEqual(verdicts, [true, false], hash);
}

testWith(
  [requirePythonModule("argon2")],
  "Argon2 passes both ways with the reference",
  async () => {
    const passwords = [...PASSWORDS, "a\0b"];
    const ours = await Promise.all(passwords.map((password) => hashPassword(password)));
    assert.match(ours[0], /^\$argon2id\$v=19\$m=19456,t=2,p=1\$[\w+/]{22}\$[\w+/]{43}$/);
    assert.equal(new Set(ours.map((hash) => hash.split("$")[4])).size, ours.length);
    const theirs = await runPython(
      `import argon2
from argon2.low_level import hash_secret, Type
result = []
for password, ours in given:
  assert argon2.PasswordHasher().verify(ours, password)
  for kind in Type:
    for version, lanes, length in (19, 1, 32), (19, 3, 100), (16, 2, 16):
      made = hash_secret(password.encode(), b"saltsalt", 3, 70, lanes, length, kind, version)
      result.append([password, made.decode()])
result.append(["a", argon2.PasswordHasher().hash("a")])`,
      passwords.map((password, i) => [password, ours[i]]),
    );
    assert.equal(theirs.length, 46);
    for (const [password, hash] of theirs) await assertOpensOnly(password, hash);
    const [password, old] = theirs[2];
    await assertOpensOnly(password, old.replace("$v=16", ""));
    await assertOpensOnly(password, `argon2${old}  `);
  },
);

Deno.test("the runtime's Argon2 and noble's agree", async () => {
  const settings = fc.record({
    type: fc.constantFrom("argon2id", "argon2i", "argon2d"),
    version: fc.constant(19),
    m: fc.integer({ min: 32, max: 100 }),
    t: fc.integer({ min: 1, max: 3 }),
    p: fc.integer({ min: 1, max: 4 }),
    salt: fc.uint8Array({ minLength: 8, maxLength: 100, size: "max" }),
    data: fc.option(fc.uint8Array({ minLength: 1, maxLength: 64, size: "max" }), {
      nil: undefined,
    }),
  });
  await fc.assert(
    fc.asyncProperty(
      settings,
      fc.uint8Array(),
      fc.integer({ min: 4, max: 100 }),
      async (...job) =>
        assert.deepEqual(await computeArgon2(...job), await computeWithNoble(...job)),
    ),
  );
});

testWith([requirePythonModule("bcrypt")], "bcrypt's hashes verify, and want a rehash", async () => {
  // bcrypt reads 72 bytes, and here they end inside a character.
  const passwords = [...PASSWORDS, `${"a".repeat(70)}😀😀😀`];
  const hashes = await runPython(
    `import bcrypt
result = [bcrypt.hashpw(one.encode()[:72], bcrypt.gensalt(4)).decode() for one in given]`,
    passwords,
  );
  for (const [i, hash] of hashes.entries()) {
    for (const version of ["$2a", "$2b", "$2y", "{bcrypt}$2a"]) {
      await assertOpensOnly(passwords[i], version + hash.slice(3));
    }
    assert.ok(needsRehash(hash));
  }
  await assert.rejects(verifyPassword(Uint8Array.of(255), hashes[0]), /not UTF-8/);
});

testWith([requirePythonModule("argon2")], "scrypt verifies in its three encodings", async () => {
  const rows = await runPython(
    `import base64, ctypes, hashlib
crypt = ctypes.CDLL("libcrypt.so.1").crypt
crypt.restype = ctypes.c_char_p
result = []
for one in given:
  digest = hashlib.scrypt(one.encode(), salt=b"saltsalt", n=64, r=8, p=2, dklen=32)
  text = base64.b64encode(digest).decode().rstrip("=")
  result.append([one, "$scrypt$ln=6,r=8,p=2$c2FsdHNhbHQ$" + text])
  result.append([one, "scrypt:64:8:2$saltsalt$" + digest.hex()])
  result.append([one, crypt(one.encode(), b"$7$46..../....saltsalt").decode()])`,
    PASSWORDS.slice(0, 3),
  );
  assert.equal(rows.length, 9);
  for (const [password, hash] of rows) {
    await assertOpensOnly(password, hash);
    assert.ok(needsRehash(hash));
  }
});

Deno.test("only a weaker hash needs a rehash", async () => {
  const hash = await hashPassword("a");
  const changes = [
    ["", "", false],
    ["m=19456,t=2,p=1", "m=65536,t=3,p=4", false],
    ["m=19456,t=2", "m=47104,t=1", false],
    ["t=2", "t=1", true],
    ["m=19456", "m=4096", true],
    ["argon2id", "argon2i", true],
    ["v=19", "v=16", true],
  ];
  for (const [from, to, expected] of changes) {
    assert.equal(needsRehash(hash.replace(from, to)), expected, to);
  }
  assert.ok(needsRehash(hash, { iterations: 3 }));
});

Deno.test("absurd costs are rejected before any work, and bad input is named", async () => {
  const hash = await hashPassword("a", CHEAP);
  const digest = "a".repeat(43);
  const cases = [
    [hash.replace("m=64", "m=4294967295"), /^RangeError.*maxMemoryKiB/],
    [hash.replace("t=1", "t=4294967295"), /^RangeError.*maxWork/],
    [hash.replace("t=1", `t=${"9".repeat(400)}`), /^RangeError.*maxWork/],
    [hash.replace("m=64,t=1,p=1", "m=65536,t=1,p=8000"), /^RangeError.*lanes/],
    [`$2b$31$${"a".repeat(53)}`, /^RangeError.*maxWork/],
    [`$scrypt$ln=40,r=8,p=1$c2FsdA$${digest}`, /^RangeError.*maxMemoryKiB/],
    [`$scrypt$ln=14,r=8,p=99999$c2FsdA$${digest}`, /^RangeError.*maxWork/],
    [hash.replace("t=1", "t=0"), /^SyntaxError.*damaged/],
    [hash.slice(0, 40), /^SyntaxError.*holds it whole/],
    ["", /^SyntaxError.*empty/],
    ["hunter2", /^SyntaxError(?!.*hunter2).*password comes first/],
    [hashPassword("a", CHEAP), /^TypeError.*await it/],
  ];
  for (const [stored, message] of cases) await assert.rejects(verifyPassword("a", stored), message);
  await assert.rejects(hashPassword(undefined), /undefined as a password/);
  await assert.rejects(hashPassword("a".repeat(1e6 + 1)), /longer than 1000000 bytes/);
  await assert.rejects(hashPassword("a", { iterations: 0.5 }), /iterations 0.5/);
  await assert.rejects(hashPassword("a", 12), /`options` must be an object/);
  for (const none of [undefined, null]) assert.equal(await verifyPassword("", none, CHEAP), false);
});

Deno.test("a damaged hash is rejected or fails, and never lets another password in", async () => {
  const hashes = [
    await hashPassword("a", CHEAP),
    `$2b$04$${"e".repeat(53)}`,
    `$scrypt$ln=4,r=8,p=1$c2FsdA$${"a".repeat(43)}`,
    `scrypt:16:8:1$salt$${"ab".repeat(32)}`,
    `$7$26..../....salt$${"a".repeat(43)}`,
  ];
  const added = fc.string({ unit: fc.constantFrom(..."019$,=.a-"), maxLength: 2 });
  const position = fc.noBias(fc.nat(99));
  await fc.assert(
    fc.asyncProperty(
      fc.constantFrom(...hashes),
      position,
      fc.constantFrom(0, 1, 2, 99),
      added,
      async (hash, offset, cut, text) => {
        const damaged = [...hash].toSpliced(offset % hash.length, cut, text).join("");
        const verdict = await verifyPassword("b", damaged, { maxWork: 0.02 }).catch((error) => {
          assert.match(`${error}`, /^(Syntax|Range)Error: Cannot (read|use) the password hash/);
          return false;
        });
        assert.equal(verdict, false);
      },
    ),
    { numRuns: 1000 },
  );
});

Deno.test("hashing needs no permission, and the event loop runs meanwhile", async () => {
  const { stdout, stderr } = await runScript(`
    import { hashPassword, verifyPassword } from "@plinth/std/crypto";
    const hash = await hashPassword("a");
    const slow = [hash, hash.replace("v=19", "v=16"), "$scrypt$ln=15,r=8,p=1$c2FsdA$" + "a".repeat(43)];
    for (const stored of slow) {
      let turns = 0;
      const timer = setInterval(() => turns++, 1);
      console.log(await verifyPassword("a", stored), turns > 3);
      clearInterval(timer);
    }
    const many = Array.from({ length: 20 }, () => hashPassword("a", { memoryKiB: 8 }));
    console.log((await Promise.all(many)).length, await verifyPassword("a", "$2b$04$" + "e".repeat(53)));`);
  assert.equal(stdout, "true true\nfalse true\nfalse true\n20 false\n", stderr);
});
