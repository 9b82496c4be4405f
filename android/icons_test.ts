import assert from "node:assert/strict";
import { PNG } from "pngjs";
import { getCorpusPath } from "../_testing/files.ts";
import { corpus, testWith } from "../_testing/requirements.ts";
import { createIconFiles } from "./package/_icons.ts";
import { decodePng } from "./package/_png.ts";

const read = (bytes: Uint8Array) => PNG.sync.read(Buffer.from(bytes));
const listFileNames = (directory: string) =>
  [...Deno.readDirSync(getCorpusPath(directory))].map(({ name }) => name);
const LAYER = "res/mipmap-xxxhdpi/icon_foreground.png";

async function getForegroundLayer(icon: Uint8Array | undefined) {
  return read(new Map(await createIconFiles(icon)).get(LAYER));
}

function drawImage(width: number, height: number, color: (x: number, y: number) => number[]) {
  const png = new PNG({ width, height });
  for (let i = 0; i < width * height; i++) png.data.set(color(i % width, i / width | 0), i * 4);
  return PNG.sync.write(png);
}

Deno.test("each density has an icon of 48 dp and a layer of 108 dp", async () => {
  const sizes = (await createIconFiles(undefined)).map(([, png]) => read(png).width);
  assert.deepEqual(sizes, [48, 108, 72, 162, 96, 216, 144, 324, 192, 432]);
});

Deno.test("an opaque square fills the layer, and any other image stays in the safe zone", async () => {
  const full = await getForegroundLayer(drawImage(1, 1, () => [200, 10, 10, 255]));
  assert.ok(full.data.every((value, i) => value === [200, 10, 10, 255][i % 4]));

  const ring = (x, y) => Math.hypot(x - 250, y - 250) < 250 ? [200, 10, 10, 255] : [0, 255, 0, 0];
  for (const icon of [drawImage(500, 500, ring), drawImage(900, 30, () => [200, 10, 10, 255])]) {
    const { data } = await getForegroundLayer(icon);
    let farthest = 0;
    for (let i = 0; i < 432 * 432; i++) {
      if (data[i * 4 + 3] < 16) continue;
      farthest = Math.max(farthest, Math.hypot(i % 432 - 215.5, (i / 432 | 0) - 215.5));
      assert.equal(data[i * 4 + 1], 10, "transparent pixels contribute no color");
    }
    assert.ok(Math.abs(farthest - 33 * 4) < 2, `${farthest}`);
  }
});

testWith([corpus], "PngSuite reads as in pngjs, and its corrupt files are rejected", async () => {
  const names = listFileNames("png").filter((name) => name.endsWith(".png"));
  assert.ok(names.length > 40);
  for (const name of names) {
    const bytes = Deno.readFileSync(getCorpusPath("png", name));
    if (name.startsWith("x")) {
      await assert.rejects(createIconFiles(bytes), /icon must be a PNG or a JPEG/, name);
      continue;
    }
    const ours = decodePng(bytes).data;
    const theirs = read(bytes).data;
    assert.equal(ours.length, theirs.length);
    const same = (value, i) => value === theirs[i] || (i % 4 < 3 && theirs[i | 3] === 0);
    assert.ok(ours.every(same), name);
  }
});

testWith([corpus], "every Exif orientation is applied", async () => {
  const layers = [];
  for (const turn of [1, 3, 6, 8]) {
    layers.push(
      await getForegroundLayer(Deno.readFileSync(getCorpusPath("jpeg", `Landscape_${turn}.jpg`))),
    );
    const { data: first } = layers[0];
    const { data } = layers.at(-1);
    const difference = data.reduce((sum, value, i) => sum + Math.abs(value - first[i]), 0);
    assert.ok(difference / data.length < 0.5, `${turn}: ${difference / data.length}`);
  }
});
