import assert from "node:assert/strict";
import { createKeyDirectory, OPENSSL } from "../../_testing/identities.ts";
import { runCommand } from "../../_testing/process.ts";
import { testWith } from "../../_testing/requirements.ts";
import { Certificate } from "../mod.ts";
import { findChainError } from "./_chain_validation.ts";

const CONFIG = "[req]\ndistinguished_name=dn\n[dn]\n[tea]\nO=Tea\n";
const NAMES = ["root", "top", "middle", "leaf"];
const P256 = "ec -pkeyopt ec_paramgen_curve:P-256";

/** `chain` has for each of `NAMES` its extensions, separated by spaces, and `key` and `subject`. */
async function validateChain(chain) {
  using directory = createKeyDirectory({ config: CONFIG });
  for (const [index, name] of NAMES.entries()) {
    const extensions = [
      `basicConstraints=critical,CA:${name !== "leaf"}`,
      ...chain[name]?.split(" ") ?? [],
    ];
    const issuer = index > 0 ? ` -CA ${NAMES[index - 1]}.crt -CAkey ${NAMES[index - 1]}.key` : "";
    await directory.openssl(
      `req -config config -x509 -nodes -newkey ${chain.key?.[name] ?? P256} -keyout ${name}.key ` +
        `-out ${name}.crt${issuer} -subj ${
          name === "leaf" && chain.subject || `/O=Tea/CN=${name}`
        }`,
      ...extensions.flatMap((extension) => ["-addext", extension]),
    );
  }
  const [root, top, middle, leaf] = NAMES.map((name) =>
    Certificate.fromPem(directory.text(`${name}.crt`))
  );
  const options = {
    anchors: [root],
    intermediates: [top, middle],
    time: new Date(),
    purpose: "document",
  };
  const args = "verify -auth_level 2 -policy_check -policy 2.5.29.32.0 -CAfile root.crt " +
    "-untrusted top.crt -untrusted middle.crt leaf.crt";
  const { code } = await runCommand("openssl", args.split(" "), { cwd: directory.path });
  return {
    problem: (await findChainError(leaf, options))?.message ?? "valid",
    passesOpenSsl: code === 0,
  };
}

async function assertCases(cases) {
  for (const [expected, chain] of cases) {
    const { problem, passesOpenSsl } = await validateChain(chain);
    assert.match(problem, expected, `${JSON.stringify(chain)}: ${problem}`);
    assert.equal(problem === "valid", passesOpenSsl, JSON.stringify(chain));
  }
}

const VALID = /^valid$/;

testWith([OPENSSL], "name constraints are evaluated as OpenSSL does", async () => {
  const outside = /leaf.* outside the name constraints/;
  const createChain = (constraint, name) => ({
    top: `nameConstraints=critical,${constraint}`,
    leaf: `subjectAltName=${name}`,
  });
  await assertCases([
    [VALID, { root: "nameConstraints=critical,permitted;dirName:tea", subject: "/O=TEA/CN=leaf" }],
    [outside, {
      root: "nameConstraints=critical,permitted;dirName:tea",
      subject: "/O=Teapot/CN=leaf",
    }],
    [outside, { middle: "nameConstraints=critical,excluded;dirName:tea" }],
    [outside, {
      top: "nameConstraints=permitted;email:a.test",
      subject: "/CN=leaf/emailAddress=x@b.test",
    }],
    [VALID, createChain("permitted;email:.a.test", "email:x@mail.a.test")],
    [outside, createChain("permitted;email:.a.test", "email:x@a.test")],
    [VALID, createChain("permitted;DNS:a.test", "DNS:www.a.test,email:x@b.test")],
    [outside, createChain("permitted;DNS:a.test", "DNS:ba.test")],
    [outside, createChain("excluded;URI:.a.test", "URI:https://www.a.test/x")],
    [VALID, createChain("permitted;IP:192.0.2.0/255.255.255.0", "IP:192.0.2.7")],
    [outside, createChain("permitted;IP:192.0.2.0/255.255.255.0", "IP:198.51.100.7")],
  ]);
});

testWith([OPENSSL], "policy constraints are evaluated as OpenSSL does", async () => {
  const isPolicyMissing = /lacks a certificate policy/;
  const required = "policyConstraints=critical,requireExplicitPolicy:0";
  const [first, second, any] = ["1.2.3.1", "1.2.3.2", "2.5.29.32.0"].map((id) =>
    `certificatePolicies=${id}`
  );
  const mapping = "policyMappings=critical,1.2.3.1:1.2.3.2";
  await assertCases([
    [VALID, { top: "inhibitAnyPolicy=critical,0" }],
    [VALID, { top: `${required} ${first}`, middle: any, leaf: first }],
    [isPolicyMissing, { top: `${required} ${first}`, middle: any, leaf: second }],
    [isPolicyMissing, { top: `${required} ${first}`, middle: first }],
    [isPolicyMissing, {
      top: `${required} ${first} inhibitAnyPolicy=critical,0`,
      middle: any,
      leaf: first,
    }],
    [VALID, { top: `${required} ${first} inhibitAnyPolicy=critical,1`, middle: any, leaf: first }],
    [isPolicyMissing, { top: "policyConstraints=critical,requireExplicitPolicy:2" }],
    [VALID, { top: "policyConstraints=critical,requireExplicitPolicy:3" }],
    [VALID, { top: `${required} ${first}`, middle: `${first} ${mapping}`, leaf: second }],
    [isPolicyMissing, {
      top: `${required},inhibitPolicyMapping:0 ${first}`,
      middle: `${first} ${mapping}`,
      leaf: second,
    }],
  ]);
});

testWith([OPENSSL], "a chain may use Brainpool and EdDSA, and no weak RSA key", async () => {
  await assertCases([
    [VALID, {
      key: {
        root: "ed448",
        top: "ed25519",
        middle: "ec -pkeyopt ec_paramgen_curve:brainpoolP384r1",
      },
    }],
    [/root,O=Tea has a weak key/, { key: { root: "rsa:1024" } }],
    [/middle,O=Tea has a weak key/, { key: { middle: "rsa:1024" } }],
  ]);
  const { problem } = await validateChain({
    key: { middle: "ec -pkeyopt ec_paramgen_curve:secp224r1" },
  });
  assert.match(problem, /is unsupported/);
});
