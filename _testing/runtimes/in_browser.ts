import { extname, resolve } from "node:path";
import { chromium } from "playwright-core";
import { type createTempDirectory, ROOT } from "../files.ts";
import { runForOutput } from "../process.ts";

export const CHROMIUM = "/usr/bin/chromium";
const TYPES = { ".js": "text/javascript", ".wasm": "application/wasm" };

/** Bundles one module's cases as a user would, and runs them on a page with no special header. */
export async function runInBrowser(
  app: ReturnType<typeof createTempDirectory>,
  module: string,
  input: object,
) {
  Deno.writeTextFileSync(
    app.join(`page_${module}.ts`),
    `import cases from "./cases/${module}.ts";
    import { runCases } from "./kit.ts";
    const fixture = async (path) => Uint8Array.fromBase64(await readFixture(path));
    export default () => runCases(cases, "browser", () => ({ input: ${
      JSON.stringify(input)
    }, fixture }));`,
  );
  const bundle = `bundle --platform=browser --output=site/${module}.js page_${module}.ts`;
  await runForOutput(Deno.execPath(), bundle.split(" "), { cwd: app.path });

  await using server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, ({ url }) => {
    const { pathname } = new URL(url);
    if (pathname === "/") return new Response("", { headers: { "content-type": "text/html" } });
    return Deno.readFile(app.join("site", pathname)).then(
      (bytes) => new Response(bytes, { headers: { "content-type": TYPES[extname(pathname)] } }),
      () => new Response(null, { status: 404 }),
    );
  });
  await using browser = await chromium.launch({
    executablePath: CHROMIUM,
    args: [
      "--no-proxy-server",
      "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
      // WebGPU, on the driver that Chromium carries for machines with no GPU.
      "--enable-unsafe-webgpu",
      "--use-webgpu-adapter=swiftshader",
    ],
  });
  const page = await browser.newPage();
  const uncaught: [string, string][] = [];
  page.on("pageerror", (error) => uncaught.push(["nothing is left uncaught", String(error)]));
  await page.exposeFunction(
    "readFixture",
    (path: string) => Deno.readFileSync(resolve(ROOT, path)).toBase64(),
  );
  await page.goto(`http://127.0.0.1:${server.addr.port}/`);
  return [...await page.evaluate(`import("/${module}.js").then((m) => m.default())`), ...uncaught];
}
