import assert from "node:assert/strict";
import { buildWeb, packageApp } from "../../android/mod.ts";
import { tea } from "../../android/_testing/apps.ts";
import { SHELL, startShell } from "../../android/_testing/shell.ts";
import { testWith } from "../../_testing/requirements.ts";

// With PLINTH_SCREENSHOT=docs/images/android.png, this also writes the screenshot of the docs.
testWith(SHELL, "the notes app runs out of its APK, at a phone's size", async () => {
  const files = await buildWeb(new URL(".", import.meta.url));
  await using shell = await startShell(await packageApp(tea({ files })));
  const page = await shell.openPage();
  const getVisibleNotes = (selector: string) => page.locator(selector).allTextContents();

  await page.getByLabel("Search").fill("brewing tea");
  assert.deepEqual((await getVisibleNotes("mark")).sort(), [
    "Brew",
    "brewed",
    "brewing",
    "tea",
    "teas",
  ]);
  await page.screenshot({ path: Deno.env.get("PLINTH_SCREENSHOT") });

  const note = `<b>Oolong</b> ${"o".repeat(80)}`;
  await page.getByLabel("A new note").fill(note);
  await page.getByText("Add").tap();
  await page.reload();
  assert.equal((await getVisibleNotes("li p"))[0], note);
  assert.equal(await page.evaluate("document.documentElement.scrollWidth"), 360);
  await page.getByLabel("Search").fill("oolong");
  await page.getByLabel("Delete").tap();
  assert.deepEqual(await getVisibleNotes("#count"), ["0 of 5"]);
});
