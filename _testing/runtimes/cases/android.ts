import { buildWeb, deploy, packageApp } from "@plinth/std/android";
import { createIdentity } from "@plinth/std/crypto";
import { type Cases, equal, fails, match, ok, SERVERS } from "../kit.ts";

const text = (bytes: Uint8Array) => new TextDecoder("latin1").decode(bytes);

export default {
  async "packages an APK and an AAB, the same each time"({ fixture }) {
    const identity = await createIdentity({ name: "Tea Ltd" });
    const files = new Map([["index.html", "<h1>Tea</h1>"]]);
    const icon = await fixture("docs/images/android.png");
    const app = { id: "dev.plinth.tea", name: "Tea", files, identity, icon };
    const apk = await packageApp(app);
    equal(await packageApp(app), apk);
    ok(text(apk).includes("APK Sig Block 42"));
    await fails(async () => deploy(await packageApp({ ...app, format: "aab" })), /it is an AAB/);
    const emptyJpeg = Uint8Array.of(0xff, 0xd8, 0xff, 0xd9);
    await fails(() => packageApp({ ...app, icon: emptyJpeg }), /icon must be a PNG or a JPEG/);
  },
  "bundles TypeScript through deno": {
    on: SERVERS,
    async run({ fs, directory }) {
      fs.writeFileSync(`${directory}/index.html`, `<script type="module" src="a.ts"></script>`);
      fs.writeFileSync(`${directory}/a.ts`, "const cups: number = 2; alert(cups);");
      match(text((await buildWeb(directory)).get("a.ts.js")), /alert\(/);
    },
  },
} satisfies Cases;
