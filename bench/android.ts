import assert from "node:assert/strict";
import { packageApp } from "@plinth/std/android";
import { createIdentity } from "@plinth/std/crypto";
import { FRAMEWORK, unzip, validatePackage } from "../android/_testing/validators.ts";
import { createTempDirectory } from "../_testing/files.ts";
import { runForOutput } from "../_testing/process.ts";
import { compare, createSeededRandom } from "./_harness.ts";

// 5 MB: 3 of script-like text in 60 files, and 2 of incompressible images in 40.
const random = createSeededRandom();
const words = Array.from({ length: 4000 }, () => random().toString(36).slice(2, 4 + random() * 8));
const word = () => words[Math.floor(random() ** 3 * words.length)];
const files = new Map([["index.html", new TextEncoder().encode("<h1>Tea</h1>")]]);
for (let i = 0; i < 100; i++) {
  const line = () => `const ${word()} = ${word()}.${word()}(${word()});\n`;
  const text = () => new TextEncoder().encode(Array.from({ length: 2000 }, line).join(""));
  if (i < 60) files.set(`${i}.js`, text().slice(0, 50_000));
  else files.set(`${i}.png`, Uint8Array.from({ length: 50_000 }, () => random() * 256));
}

using identity = await createIdentity({ name: "Tea Ltd", algorithm: "RSA-2048" });
const app = { id: "dev.plinth.tea", name: "Tea", identity };

// The SDK's tools are handed the icons, the dex and the compiled resources ready made.
const parts = [...await unzip(await packageApp({ ...app, files }))];
using dir = createTempDirectory({
  ...Object.fromEntries(parts.filter(([path]) => /^(assets\/|classes|res\/.*png)/.test(path))),
  "manifest.xml":
    `<manifest xmlns:android="http://schemas.android.com/apk/res/android" package="${app.id}">
    <uses-sdk android:minSdkVersion="24" android:targetSdkVersion="36"/>
    <application android:label="Tea" android:icon="@mipmap/icon"/></manifest>`,
});
const tool = (name: string, line: string) => runForOutput(name, line.split(" "), { cwd: dir.path });
await tool("aapt2", "compile --dir res -o res.zip");
const pem = await identity.toPem();
Deno.writeFileSync(dir.join("key.pk8"), Uint8Array.fromBase64(pem.split("-----")[2]));
Deno.writeTextFileSync(dir.join("cert.pem"), identity.certificate.toPem());

await compare({
  name: "an APK of 5 MB of assets, from files to a file",
  contenders: {
    async plinth() {
      const read = (path: string) => [path, Deno.readFileSync(dir.join("assets/www", path))];
      const apk = await packageApp({ ...app, files: new Map([...files.keys()].map(read)) });
      Deno.writeFileSync(dir.join("ours.apk"), apk);
      return dir.join("ours.apk");
    },
    async "aapt2, zipalign, apksigner"() {
      await tool(
        "aapt2",
        `link -I ${FRAMEWORK} --manifest manifest.xml -A assets -o a.apk res.zip`,
      );
      await tool("zipalign", "-f 4 a.apk b.apk");
      await tool(
        "apksigner",
        "sign --v1-signing-enabled false --key key.pk8 --cert cert.pem b.apk",
      );
      return dir.join("b.apk");
    },
  },
  async agree(theirs, ours) {
    await validatePackage(ours);
    const assets = async (path: string) =>
      new Map([...await unzip(Deno.readFileSync(path))].filter(([name]) => /^assets/.test(name)));
    assert.deepEqual(await assets(theirs), await assets(ours));
  },
});
