// Pages whose headers change what the CPU device may use. `_testing/runtimes` has the plain page.
import assert from "node:assert/strict";
import { chromium } from "playwright-core";
import { createTempDirectory } from "../../_testing/files.ts";
import { CONFIG_FLAG, runForOutput } from "../../_testing/process.ts";
import { requireSystemFile, testWith } from "../../_testing/requirements.ts";
import { CHROMIUM } from "../../_testing/runtimes/in_browser.ts";

const ISOLATED = {
  "cross-origin-opener-policy": "same-origin",
  "cross-origin-embedder-policy": "require-corp",
};
const policy = (sources) => ({ "content-security-policy": `default-src 'self' ${sources}` });

/** Each page's headers, and the extensions and sharing of work that it should report. */
const PAGES = {
  "/isolated": [ISOLATED, "simd,threads true"],
  "/no-workers": [{ ...ISOLATED, ...policy("'wasm-unsafe-eval'") }, "simd,threads false"],
  "/no-wasm": [policy(""), " false"],
};

const APP = `import * as gpu from "@plinth/std/gpu";
  async function report() {
    await using device = await gpu.openDevice({ backend: "cpu", threads: 2 });
    const { extensions } = device.info, { sin } = Math;
    const x = device.vector(new Float32Array(2 ** 20).fill(1e9));
    let calls = x.length;
    Math.sin = (angle) => (calls++, sin(angle));
    const tries = location.pathname === "/isolated" ? 500 : extensions.length;
    for (let i = 0; i < tries && calls === x.length; i++) {
      await new Promise((resolve) => setTimeout(resolve, 10));
      calls = 0;
      (await gpu.evaluate("sin(x)", { x })).close();
    }
    const sum = await gpu.sum(await gpu.sort(device.vector(new Int32Array(2 ** 22).fill(3))));
    return extensions + " " + (calls < x.length) + " " + sum;
  }
  globalThis.result = report().catch(String);`;

testWith(
  [requireSystemFile(CHROMIUM, "chromium")],
  "the CPU device takes what a page allows",
  async () => {
    using dir = createTempDirectory({ "app.ts": APP });
    const bundle = ["bundle", "--quiet", "--minify", "--platform=browser", CONFIG_FLAG, "app.ts"];
    const script = await runForOutput(Deno.execPath(), bundle, { cwd: dir.path });
    await using server = Deno.serve(
      { hostname: "127.0.0.1", port: 0, onListen() {} },
      ({ url }) => {
        const [headers] = PAGES[new URL(url).pathname] ?? [];
        return new Response(headers ? '<script type="module" src="/app.js"></script>' : script, {
          headers: { ...headers, "content-type": headers ? "text/html" : "text/javascript" },
        });
      },
    );
    await using browser = await chromium.launch({
      executablePath: CHROMIUM,
      args: ["--no-proxy-server", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"],
    });
    for (const [path, [, expected]] of Object.entries(PAGES)) {
      const page = await browser.newPage();
      const uncaught = [];
      page.on("pageerror", (error) => uncaught.push(error));
      await page.goto(`http://127.0.0.1:${server.addr.port}${path}`);
      assert.deepEqual(
        [await page.evaluate("result"), uncaught],
        [`${expected} ${3 * 2 ** 22}`, []],
      );
    }
  },
);
