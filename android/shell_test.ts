import assert from "node:assert/strict";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { createTempDirectory } from "../_testing/files.ts";
import { requireProgram, testWith } from "../_testing/requirements.ts";
import { tea } from "./_testing/apps.ts";
import { assembleShell, SMALI_DIRECTORY } from "./_testing/assemble_shell.ts";
import { findApiMisuses, readDeclarations } from "./_testing/declarations.ts";
import { ORIGIN, SHELL, startShell } from "./_testing/shell.ts";
import { packageApp } from "./mod.ts";
import { SHELL_DEX } from "./shell/_dex.ts";

testWith(
  [requireProgram("smali", "libsmali-java")],
  "the dex is what its source assembles to",
  async () => {
    assert.deepEqual(await assembleShell(), Uint8Array.fromBase64(SHELL_DEX));
  },
);

Deno.test("each name that the shell uses is Android's, at the API level that it claims", () => {
  const types = dirname(
    createRequire(import.meta.url).resolve("@nativescript/types-android/package.json"),
  );
  const platform = readDeclarations(join(types, "lib/android/android-platform-21-37-merged.d.ts"));
  const sources = [...Deno.readDirSync(SMALI_DIRECTORY)].map(({ name }) =>
    Deno.readTextFileSync(join(SMALI_DIRECTORY, name))
  );
  const found = (from = "", to = "") =>
    sources.flatMap((source) => findApiMisuses(source.replace(from, to), platform)).join("\n");
  assert.equal(found(), "");
  assert.match(found("setDomStorageEnabled", "setDOMStorageEnabled"), /setDOMStorageEnabled/);
  assert.match(found("setPadding(IIII)V", "setPadding(III)V"), /setPadding/);
  assert.match(found("getMode()I", "getMode()Z"), /getMode/);
  assert.match(found("onShowFileChooser", "onFileChooser"), /onFileChooser/);
  assert.match(found("setBarIcons(Z)V # API 30", "setBarIcons(Z)V"), /getInsetsController.*API 30/);
  assert.match(found("invoke-interface {p0}", "invoke-virtual {p0}"), /getRequestHeaders/);
});

testWith(SHELL, "the shell's own code", async (t) => {
  const index =
    `<meta charset="utf-8"><title>Tea</title><script type="module" src="/é/a b.mjs"></script>`;
  const files = new Map<string, string | Uint8Array>([
    ["index.html", index],
    [
      "é/a b.mjs",
      `await WebAssembly.instantiateStreaming(fetch("/m.wasm")); globalThis.ready = true;`,
    ],
    ["m.wasm", Uint8Array.of(0, 97, 115, 109, 1, 0, 0, 0)],
    [
      "sw.js",
      `onactivate = () => clients.claim();
      onfetch = (e) => e.respondWith(fetch(e.request.url.replace("/alias", "/digits.txt")));`,
    ],
    ["digits.txt", "0123456789"],
    ["docs/index.html", "docs"],
    ["about.html", "about"],
    [".well-known/a=b:#!", "odd"],
  ]);
  await using shell = await startShell(await packageApp(tea({ files })));
  const { ask, get, create } = shell;
  const settings = [
    "javaScript true",
    "domStorage true",
    "fileAccess false",
    "thirdPartyCookies true",
    "textZoom 100",
    "background ffffffff",
  ];
  const home = `load ${ORIGIN}/`;

  await t.step("starts at the stored origin, and pads for the bars from API 35", async () => {
    assert.equal(ORIGIN, "https://appassets.androidplatform.net");
    assert.deepEqual(await create(24), ["debugging false", ...settings, home]);
    const padded = ["padding 30 24 2 300", "consumed true", "decorFits false"];
    assert.deepEqual(await create(35), [
      "debugging false",
      ...padded,
      ...settings,
      "bars 24 24",
      home,
    ]);
    using dir = createTempDirectory({
      apk: await packageApp(tea({ debug: true, background: "#123" })),
    });
    const events = await create(36, "", dir.join("apk"));
    assert.deepEqual(
      [events[0], ...events.slice(-3, -1)],
      ["debugging true", "background ff112233", "bars 0 24"],
    );
  });

  await t.step("follows dark mode and the font size, and keeps its page", async () => {
    const page = '<meta name="color-scheme" content="light dark">';
    using dir = createTempDirectory({
      apk: await packageApp(tea({ files: new Map([["index.html", page]]) })),
    });
    await create(36, "", dir.join("apk"));
    assert.deepEqual(await ask("configure", "night", 1.3), [
      "textZoom 130",
      "background ff121212",
      "bars 0 24",
    ]);
    // A page without a dark color scheme has black text.
    await create(36);
    assert.equal((await ask("configure", "night", 1))[1], "background ffffffff");
    await ask("link", "https://tea.example/notes/7");
    assert.equal((await ask("recreate")).at(-1), `${home}notes/7`);
  });

  await t.step("serves files, index.html for an unknown page, and 404 for the rest", async () => {
    await create(36);
    for (
      const [path, options, expected] of [
        ["/?a=b", {}, `200 text/html ${index}`],
        ["/.well-known/a=b:%23!", {}, "200 application/octet-stream odd"],
        ["/docs/", {}, "200 text/html docs"],
        ["/docs", {}, "200 text/html docs"],
        ["/about", { from: "worker" }, "200 text/html about"],
        ["/notes/7", { from: "main" }, `200 text/html ${index}`],
        ["/notes/7", { from: "worker", accept: "text/html,*/*" }, `200 text/html ${index}`],
        ["/gone.js", {}, "404 text/plain "],
        ["/..%2Fshell.properties", {}, "404 text/plain "],
      ]
    ) {
      const { status, type, body } = await get(path, options);
      assert.equal(`${status} ${type} ${body}`, expected, path);
    }
    assert.equal(await get(`${ORIGIN}.example/`), undefined);
  });

  await t.step("answers every form of Range", async () => {
    for (
      const [range, expected] of Object.entries({
        "2-4": "206 bytes 2-4/10 234",
        "0-0": "206 bytes 0-0/10 0",
        "7-": "206 bytes 7-9/10 789",
        "-2": "206 bytes 8-9/10 89",
        "-99": "206 bytes 0-9/10 0123456789",
        "8-99999999999": "206 bytes 8-9/10 89",
        "10-": "416  ",
        "-0": "416  ",
        "0-1,4-5": "200  0123456789",
      })
    ) {
      const { status, contentRange, body } = await get("/digits.txt", { range: `bytes=${range}` });
      assert.equal(`${status} ${contentRange} ${body}`, expected, range);
    }
  });

  await t.step("opens its links at its own origin, and hands others to the system", async () => {
    assert.deepEqual((await create(36, "https://tea.example/a?b#c")).slice(-2), [
      "bars 24 24",
      `${home}a?b#c`,
    ]);
    assert.deepEqual(await ask("link", "https://user@other.example:1/x"), [`${home}x`]);
    assert.deepEqual(await ask("link", "javascript:alert(1)"), []);
    assert.deepEqual(await ask("navigate", `${ORIGIN}/a`, "main"), ["false"]);
    assert.deepEqual(await ask("navigate", "https://tea.example/", "frame"), ["false"]);
    assert.deepEqual(await ask("navigate", "https://tea.example/", "main"), [
      "start android.intent.action.VIEW https://tea.example/ [android.intent.category.BROWSABLE]",
      "true",
    ]);
    assert.deepEqual(await ask("navigate", "unknown:x", "main"), [
      "log 5 shell No app opens the link",
      "true",
    ]);
  });

  await t.step("goes back through the pages, and then leaves", async () => {
    for (const sdk of [24, 32, 33, 36]) {
      await create(sdk);
      for (const path of "ab") await ask("link", `https://tea.example/${path}`);
      for (const event of ["goBack", "goBack", "leave"]) {
        assert.deepEqual(await ask("back"), [event]);
      }
    }
  });

  await t.step("answers each file chooser once", async () => {
    assert.deepEqual(await ask("choose", "image/*", 0), ["choose image/* []", "true"]);
    assert.deepEqual(await ask("chosen", "content://a"), ["chosen [content://a]"]);
    assert.deepEqual(await ask("chosen"), []);
    assert.match((await ask("choose", ".txt", 1))[0], /^choose \*\/\* .*ALLOW_MULTIPLE=true/);
    assert.deepEqual(await ask("chosen", "content://a", "content://b"), [
      "chosen [content://a, content://b]",
    ]);
    await ask("choose", "*/*", 0);
    assert.deepEqual(await ask("choose", "unknown", 0), ["chosen null", "chosen null", "true"]);
  });

  await t.step("logs the console, and outlives its renderer", async () => {
    for (const [level, priority] of Object.entries({ TIP: 3, LOG: 4, WARNING: 5, ERROR: 6 })) {
      assert.deepEqual(await ask("console", level, "tea"), [`log ${priority} console tea`]);
    }
    assert.deepEqual(await ask("crash"), ["destroy", ...settings, "bars 24 24", home, "true"]);
    assert.ok((await ask("crash")).includes(home));
    const events = await ask("crash");
    assert.deepEqual([events.includes(home), ...events.slice(-2)], [false, "finish", "true"]);
    assert.deepEqual(await ask("end"), ["pause", "flushCookies", "destroy"]);
  });

  await t.step("gives Chromium modules, WebAssembly and a service worker", async () => {
    const page = await shell.openPage();
    await page.waitForFunction("globalThis.ready && isSecureContext");
    await page.goto(`${ORIGIN}/notes/7`);
    assert.equal(await page.title(), "Tea");
    await page.goto(`${ORIGIN}/docs?a#b`, { waitUntil: "commit" });
    await page.waitForURL(`${ORIGIN}/docs/?a#b`);
    assert.equal(await page.textContent("body"), "docs");
    await page.evaluate(`navigator.serviceWorker.register("/sw.js")`);
    await page.waitForFunction("navigator.serviceWorker.controller");
    assert.equal(await page.evaluate(`fetch("/alias").then((r) => r.text())`), "0123456789");
  });
});
