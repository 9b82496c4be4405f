import assert from "node:assert/strict";
import { createTempDirectory } from "../../_testing/files.ts";
import { runForOutput } from "../../_testing/process.ts";
import { requireProgram, requireSystemFile, testWith } from "../../_testing/requirements.ts";
import { startService } from "../../_testing/servers.ts";

const CHROMIUM = "/usr/bin/chromium";
const start = (dir) =>
  startService(`${import.meta.dirname}/main.ts`, { DATABASE_URL: dir.join("todo.db") });

testWith(
  [requireSystemFile(CHROMIUM, "chromium"), requireProgram("pdftotext", "poppler-utils")],
  "a visitor keeps a list in a real browser",
  async () => {
    using dir = createTempDirectory();
    await using service = await start(dir);
    const { chromium } = await import("playwright-core");
    await using browser = await chromium.launch({
      executablePath: CHROMIUM,
      args: ["--no-proxy-server", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"],
    });
    const page = await browser.newPage({ viewport: { width: 720, height: 480 } });
    const errors = [];
    page.on("console", (message) => errors.push(message.text()));
    const names = () => page.locator("li span").allTextContents();
    const click = (role, name) =>
      Promise.all([page.waitForEvent("load"), page.getByRole(role, { name, exact: true }).click()]);

    await page.goto(service.url);
    const requested = [
      "Water the ferns",
      "'); drop table tasks; --",
      "<script>alert(1)</script>",
      "Книга: return it",
      "Gone",
    ];
    for (const name of requested) {
      await page.getByLabel("New task").fill(name);
      await click("button", "Add");
    }
    await click("button", "Done: Water the ferns");
    await click("button", `Delete: ${requested.pop()}`);
    assert.deepEqual(await names(), requested);
    assert.equal(
      await page.locator(".done span").evaluate((span) =>
        getComputedStyle(span).textDecorationLine
      ),
      "line-through",
    );
    await page.screenshot({ path: Deno.env.get("PLINTH_SCREENSHOT") ?? dir.join("page.png") });

    const [download] = await Promise.all([
      page.waitForEvent("download"),
      page.getByText("Download PDF").click(),
    ]);
    const text = await runForOutput("pdftotext", ["-layout", await download.path(), "-"]);
    for (const name of [...requested.slice(0, 3), "?????: return it"]) {
      assert.ok(text.includes(name), text);
    }

    await click("link", "done");
    assert.deepEqual(await names(), requested.slice(0, 1));
    await click("button", "Done: Water the ferns");
    assert.deepEqual([await names(), errors], [[], []]);
  },
);

Deno.test("lists are private, forms need their token, and both outlast a restart", async () => {
  using dir = createTempDirectory();
  await using service = await start(dir);
  async function arrive() {
    const response = await fetch(service.url);
    return {
      cookie: response.headers.get("set-cookie").split(";")[0],
      csrf: /name="csrf" value="(.+?)"/.exec(await response.text())[1],
    };
  }
  async function post(path, { cookie, csrf }, fields = {}) {
    const response = await fetch(service.url + path, {
      method: "POST",
      redirect: "manual",
      headers: { cookie },
      body: new URLSearchParams({ csrf, ...fields }),
    });
    await response.body?.cancel();
    return response.status;
  }
  const ada = await arrive();
  const bo = await arrive();
  assert.equal(await post("/tasks", ada, { name: "Mine" }), 303);
  assert.equal(await post("/tasks", ada, { name: " \0" }), 400);
  assert.equal(await post("/tasks/1/delete", { ...ada, csrf: bo.csrf }), 403);
  assert.equal(await post("/tasks/1/delete", { ...ada, cookie: "" }), 403);
  assert.equal(await post("/tasks/1/delete", bo), 303);

  await service.stop();
  await using restarted = await start(dir);
  const sees = async ({ cookie }) =>
    (await (await fetch(restarted.url, { headers: { cookie } })).text()).includes("Mine");
  assert.deepEqual([await sees(ada), await sees(bo)], [true, false]);
});
