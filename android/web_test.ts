import assert from "node:assert/strict";
import { generateKeyPairSync } from "node:crypto";
import { createTempDirectory } from "../_testing/files.ts";
import { testWith, unix } from "../_testing/requirements.ts";
import { identity } from "./_testing/apps.ts";
import { buildWeb } from "./mod.ts";

async function buildDirectory(files: Record<string, string | Uint8Array>, links = {}) {
  using dir = createTempDirectory(files);
  for (const [name, target] of Object.entries(links)) Deno.symlinkSync(target, dir.join(name));
  const skipped = {};
  const missing = [];
  const app = await buildWeb(dir.path, {
    onSkipped: ({ path, reason }) => skipped[path] = reason,
    onMissing: (path) => missing.push(path),
  });
  const text = (path: string) => new TextDecoder().decode(app.get(path));
  return { app, paths: [...app.keys()].sort(), skipped, missing, text };
}

Deno.test("the TypeScript that pages name is bundled, and its source is excluded", async () => {
  const page = (
    app: string,
    old: string,
  ) => `<!-- <script src="gone.ts"></script> --><SCRIPT data-x="a>b" TYPE=module SRC='${app}?v=1'></SCRIPT>
    <script src=${old}></script><script src="https://cdn.example/x.ts"></script>`;
  const { paths, skipped, text } = await buildDirectory({
    "index.html": page("/src/thé%20a.ts", "old.ts"),
    "docs/more.html": `<script type="module" src="../src/thé a.ts"></script>`,
    "src/thé a.ts": `import { cups } from "./cups.ts"; export const twice: number = cups * 2;`,
    "src/cups.ts": "export const cups: number = 21;",
    "old.ts": "const cups: number = 3; globalThis.result = cups;",
    "node_modules/x/index.js": "",
  });
  assert.deepEqual(paths, ["docs/more.html", "index.html", "old.ts.classic.js", "src/thé a.ts.js"]);
  assert.equal(text("index.html"), page("/src/thé%20a.ts.js", "old.ts.classic.js"));
  assert.equal(
    (await import(`data:text/javascript,${encodeURIComponent(text("src/thé a.ts.js"))}`)).twice,
    42,
  );
  assert.equal(
    new Function("globalThis", `${text("old.ts.classic.js")}; return globalThis.result`)({}),
    3,
  );
  assert.deepEqual(Object.keys(skipped).sort(), [
    "node_modules/",
    "old.ts",
    "src/cups.ts",
    "src/thé a.ts",
  ]);
});

Deno.test("a page keeps its text in any encoding", async () => {
  const html = `<p>é</p><script type="module" src="a.ts"></script>`;
  const bundled = html.replace("a.ts", "a.ts.js");
  const latin = await buildDirectory({
    "index.html": Buffer.from(html, "latin1"),
    "a.ts": "alert(1)",
  });
  assert.equal(Buffer.from(latin.app.get("index.html")).toString("latin1"), bundled);
  const wide = await buildDirectory({
    "index.html": Buffer.from(`\ufeff${html}`, "utf16le"),
    "a.ts": "alert(1)",
  });
  assert.equal(wide.text("index.html"), bundled);
});

Deno.test("a built directory is used unchanged", async () => {
  const files = {
    "index.html": `<script src="node_modules/x/x.js"></script>`,
    "node_modules/x/x.js": `const label = "-----BEGIN PRIVATE KEY-----";`,
    ".well-known/assetlinks.json": "[]",
    "_app/video.ts": "G",
    "cert.pem": identity.certificate.toPem(),
  };
  const { paths, skipped, text } = await buildDirectory(files);
  assert.deepEqual(Object.fromEntries(paths.map((path) => [path, text(path)])), files);
  assert.deepEqual(skipped, {});
});

testWith([unix], "secrets and external symlinks are skipped and reported", async () => {
  const pem = await identity.toPem();
  const { privateKey } = generateKeyPairSync("ec", { namedCurve: "P-256" });
  const secrets = {
    ".env": "A=1",
    "api/.env.local": "A=1",
    "Upload.JKS": "",
    "release": await identity.toPkcs12({ passphrase: "tea" }),
    "server.pem": pem,
    "account.json": JSON.stringify({ padding: " ".repeat(20_000), private_key: pem }),
    ".env~": "A=1",
    "terraform.tfstate": "{}",
    "key.der": privateKey.export({ type: "pkcs8", format: "der" }),
    "sec1.bin": privateKey.export({ type: "sec1", format: "der" }),
    "locked.der": privateKey
      .export({ type: "pkcs8", format: "der", cipher: "aes-128-cbc", passphrase: "a" }),
    "jwk.json": JSON.stringify(privateKey.export({ format: "jwk" })),
    "kube.txt": `client-key-data: ${btoa(privateKey.export({ type: "sec1", format: "pem" }))}`,
  };
  const { paths, skipped } = await buildDirectory(
    { "index.html": "", ".git/config": "", ".vscode/sftp.json": "", "img/a.png": "", ...secrets },
    { "config": ".env", "outside": "..", "broken": "nowhere", "img/loop": "..", "pictures": "img" },
  );
  assert.deepEqual(paths, ["img/a.png", "index.html", "pictures/a.png"]);
  assert.deepEqual(
    skipped,
    Object.fromEntries([
      ...[...Object.keys(secrets), ".git/", ".vscode/", "config"].map((path) => [path, "secret"]),
      ...["outside", "broken", "img/loop", "pictures/loop"].map((path) => [path, "link"]),
    ]),
  );
});

Deno.test("a file of no web type is kept only if the app refers to it", async () => {
  const { paths, skipped } = await buildDirectory({
    "index.html": '<a href="files/report.docx"></a><script>fetch(`level${n}.tmx`)</script>',
    "files/report.docx": "",
    "level1.tmx": "",
    "dump.sql": "",
    "index.html.bak": "",
    "Dockerfile": "",
  });
  assert.deepEqual(paths, ["files/report.docx", "index.html", "level1.tmx"]);
  assert.deepEqual(Object.values(skipped), ["unknown", "unknown", "unknown"]);
  using dir = createTempDirectory({ "index.html": "", "dump.sql": "", ".vite/a.json": "" });
  assert.equal((await buildWeb(dir.path, { include: () => true })).size, 3);
  await assert.rejects(
    buildDirectory({ "index.html": await identity.toPem() }),
    /holds a private key/,
  );
});

Deno.test("missing files of the entry page are reported", async () => {
  const { missing } = await buildDirectory({
    "index.html": `<script src="cordova.js"></script><LINK href='/gone.css?v=2' rel=stylesheet>
      <img src=" a/thé.png "/><img src="a/th%C3%A9.png"><img src="100%.png"><img src="%FF.png">
      <script type="module" src="a.ts"></script><img src="./here%20too.png#x">
      <img src="data:,x"><img src="//cdn.example/a.png"><img src="https://"><img src="{{ photo }}">
      <link rel="canonical" href="/home"><!-- <img src="old.png"> -->
      <script>document.write('<img src="later.png">')</script>`,
    "a.ts": "alert(1)",
    "here too.png": "",
  });
  assert.deepEqual(missing, ["cordova.js", "gone.css", "a/thé.png", "100%.png", "ÿ.png"]);
});

Deno.test("an unusable directory is an error that names the cause", async () => {
  const OWN_TOOL = /does not bundle:\nerror: .*a\.(css|svg).*\n +at file:.*\nOnly .*npm run build/;
  const FOR_SUBPATH = /looks for js\/a.js under \/repo\/, but an app is served from \//;
  const page = `<script type="module" src="a.ts"></script>`;
  for (
    const [files, message] of [
      [{ "a.html": "" }, /has no index.html/],
      [{ "dist/index.html": "" }, /pass its dist directory/],
      [{ "index.html": page }, /index.html names a.ts, which is not in/],
      [{ "index.html": page, "a.ts": "let = = 1" }, /a.ts does not bundle/],
      [{ "index.html": page, "a.ts": `new Worker("./w.ts")` }, /a.ts loads .\/w.ts/],
      [{ "index.html": page, "a.ts": `import "./a.css"`, "a.css": "p{color:red}" }, OWN_TOOL],
      [
        { "index.html": page, "a.ts": `import a from "./a.svg"; alert(a)`, "a.svg": "<svg/>" },
        OWN_TOOL,
      ],
      [{ "index.html": `<script src="/repo/js/a.js"></script>`, "js/a.js": "" }, FOR_SUBPATH],
      [
        { "index.html": `<base href="/repo/"><script src="js/a.js"></script>`, "js/a.js": "" },
        FOR_SUBPATH,
      ],
      [{ "index.html": `<script type="module">import "./a.ts"</script>` }, /index.html loads/],
    ]
  ) await assert.rejects(buildDirectory(files), message);
  await assert.rejects(buildWeb("no/such"), /there is no directory no\/such/);
});
