// Runs an APK's own dex: enjarify makes a jar of it, and Java verifies and runs that.
import { createInterface } from "node:readline";
import { Readable } from "node:stream";
import { chromium } from "playwright-core";
import { createTempDirectory } from "../../_testing/files.ts";
import { runForOutput } from "../../_testing/process.ts";
import { PYTHON, requireProgram, requireSystemFile } from "../../_testing/requirements.ts";
import { QUICK_JAVA } from "./validators.ts";
import { STAND_INS } from "./stubs.ts";

const CHROMIUM = "/usr/bin/chromium";
export const ORIGIN = "https://appassets.androidplatform.net";
export const SHELL = [
  requireProgram("enjarify"),
  requireProgram("javac", "default-jdk-headless"),
  requireSystemFile(CHROMIUM, "chromium"),
];

function getJavaSources() {
  const imports = ["java.io.*", "java.util.*", "static host.Host.rec", ...Object.keys(STAND_INS)]
    .map((name) => `import ${name};`).join("");
  return Object.entries(STAND_INS).map(([name, body]) => [
    `${name.replaceAll(".", "/")}.java`,
    `package ${name.replace(/\.\w+$/, "")}; ${imports} public ${body}`,
  ]);
}

export async function startShell(apk: Uint8Array) {
  const sources = getJavaSources();
  const dir = createTempDirectory({ ...Object.fromEntries(sources), "app.apk": apk });
  const options = { cwd: dir.path, env: { ...QUICK_JAVA, PYTHON } };
  await Promise.all([
    runForOutput("javac", ["-d", "classes", ...sources.map(([path]) => path)], options),
    runForOutput("enjarify", ["-o", dir.join("app.jar"), dir.join("app.apk")], options),
  ]);
  const java = new Deno.Command("java", {
    ...options,
    args: ["-Xverify:all", "-cp", "classes:app.jar", "host.Host"],
    stdin: "piped",
    stdout: "piped",
    stderr: "null",
  }).spawn();
  const input = java.stdin.getWriter();
  const lines = createInterface({ input: Readable.fromWeb(java.stdout) })[Symbol.asyncIterator]();

  /** Gives the events that a command of `Host` caused. */
  async function ask(...words: (string | number)[]): Promise<string[]> {
    const reply = lines.next();
    await input.write(new TextEncoder().encode(`${words.join("\t")}\n`));
    const { value } = await reply;
    if (/(^|\t)threw /.test(value)) throw new Error(value);
    return value === "" ? [] : value.split("\t");
  }
  async function get(url: string, { from = "page", accept = "*/*", range = "" } = {}) {
    const [status, type, contentRange, body] = await ask(
      "get",
      new URL(url, ORIGIN).href,
      from,
      accept,
      range,
    );
    return status &&
      { status: Number(status), type, contentRange, body: Buffer.from(body, "base64") };
  }

  let browser;
  /** A page of a phone's size, at the URL that the activity loads. No request reaches a network. */
  async function openPage() {
    const events = await ask("create", dir.join("app.apk"), 36, "");
    browser = await chromium.launch({
      executablePath: CHROMIUM,
      args: ["--no-proxy-server", "--host-resolver-rules=MAP * ~NOTFOUND"],
    });
    const viewport = { width: 360, height: 640 };
    const context = await browser.newContext({
      viewport,
      deviceScaleFactor: 2,
      isMobile: true,
      hasTouch: true,
    });
    context.setDefaultTimeout(20_000);
    await context.route("**", async (route, request) => {
      const from = request.serviceWorker()
        ? "worker"
        : request.isNavigationRequest()
        ? "main"
        : "page";
      const { accept, range } = request.headers();
      const answer = await get(request.url(), { from, accept, range });
      if (!answer) return await route.abort();
      const { status, type: contentType, contentRange, body } = answer;
      const headers = contentRange ? { "content-range": contentRange } : {};
      await route.fulfill({ status, contentType, headers, body });
    });
    const page = await context.newPage();
    await page.goto(events.find((event) => event.startsWith("load ")).slice(5));
    return page;
  }

  return {
    ask,
    get,
    openPage,
    create: (sdk: number, link = "", path = dir.join("app.apk")) => ask("create", path, sdk, link),
    async [Symbol.asyncDispose]() {
      await browser?.close();
      await input.close();
      await java.status;
      dir[Symbol.dispose]();
    },
  };
}
