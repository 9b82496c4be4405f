import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { crc32, deflateSync } from "node:zlib";
import { PNG } from "pngjs";
import { getCorpusPath } from "../../_testing/files.ts";
import { runCommand } from "../../_testing/process.ts";
import { corpus, testWith } from "../../_testing/requirements.ts";
import { createPng, loadRedImage } from "../_testing/images.ts";
import {
  assertNear,
  drawPdf,
  rasterize,
  readers,
  readStructure,
  RENDERERS,
} from "../_testing/readers.ts";
import { loadImage } from "../mod.ts";

const file = (...path) => Buffer.from(Deno.readFileSync(getCorpusPath(...path)));
const listNames = (directory, pattern) =>
  [...Deno.readDirSync(getCorpusPath(directory))].map(({ name }) => name).filter((
    name,
  ) => pattern.test(name));
const BACKDROP = [0, 200, 100];

/** Draws images side by side, each in a square of `side` points. */
async function strip(files, side) {
  const images = await Promise.all(files.map((bytes) => loadImage(bytes)));
  return await drawPdf((page) => {
    page.rect({
      x: 0,
      y: 0,
      width: page.width,
      height: side,
      fill: { rgb: BACKDROP.map((v) => v / 255) },
    });
    images.forEach((image, i) =>
      page.image(image, { x: i * side, y: 0, width: side, height: side })
    );
  }, { size: [side * files.length, side] });
}

function segment(marker, body) {
  return Buffer.concat([Buffer.from([0xff, marker, body.length + 2 >> 8, body.length + 2]), body]);
}
const withSegment = (jpeg, extra) => Buffer.concat([jpeg.subarray(0, 2), extra, jpeg.subarray(2)]);

function chunk(type, body) {
  const bytes = Buffer.concat([Buffer.alloc(4), Buffer.from(type), body, Buffer.alloc(4)]);
  bytes.writeUInt32BE(body.length);
  bytes.writeUInt32BE(crc32(bytes.subarray(4, -4)), bytes.length - 4);
  return bytes;
}

function createRawPng(width, height, colorType, rows, ...extra) {
  const head = Buffer.from([0, 0, 0, 0, 0, 0, 0, 0, 8, colorType, 0, 0, 0]);
  head.writeUInt32BE(width);
  head.writeUInt32BE(height, 4);
  const chunks = [
    chunk("IHDR", head),
    ...extra,
    chunk("IDAT", deflateSync(Buffer.from(rows))),
    chunk("IEND", Buffer.alloc(0)),
  ];
  return Buffer.concat([createPng(1, 1).subarray(0, 8), ...chunks]);
}

testWith(
  [...readers, corpus],
  "every kind of PNG has the pixels of a reference decoder",
  async () => {
    const names = listNames("png", /\.png$/);
    assert.ok(names.length >= 44);
    const files = names.map((name) => file("png", name));
    // At five times their size, neither renderer smooths images.
    const pdf = await strip(files, 160);
    for (const renderer of RENDERERS) {
      const page = await rasterize(pdf, renderer);
      for (const [i, bytes] of files.entries()) {
        const { data } = PNG.sync.read(bytes);
        for (let p = 0; p < 1024; p++) {
          const alpha = data[p * 4 + 3] / 255;
          const expected = BACKDROP.map((under, c) =>
            data[p * 4 + c] * alpha + under * (1 - alpha)
          );
          const actual = page.at(i * 160 + p % 32 * 5 + 2, (p >> 5) * 5 + 2);
          assertNear(actual, expected, 3, `${names[i]} pixel ${p} in ${renderer}`);
        }
      }
    }
  },
);

testWith(
  [...readers, corpus],
  "JPEGs of every kind keep their bytes and their colours",
  async () => {
    const names = ["baseline_rgb_interleaved.jpg", ...listNames("jpeg", /^(baseline|progressive)/)];
    // The suite's CMYK files have Adobe's marker, but not Adobe's inverted ink.
    const files = names.map((name) => file("jpeg", name)).map((bytes, i) =>
      names[i].includes("cmyk") ? bytes.fill(0, 6, 11) : bytes
    );
    const pdf = await strip(files, 160);
    for (const bytes of files) assert.ok(Buffer.from(pdf).includes(bytes));
    for (const renderer of RENDERERS) {
      const page = await rasterize(pdf, renderer);
      const pixels = (i) =>
        Array.from({ length: 1024 }, (_, p) => page.at(i * 160 + p % 32 * 5 + 2, (p >> 5) * 5 + 2))
          .flat();
      for (const [i, name] of names.entries()) {
        const like = pixels(
          /gray|restarts/.test(name) ? names.indexOf("baseline_grayscale.jpg") : 0,
        );
        const error = pixels(i).reduce((sum, value, p) => sum + Math.abs(value - like[p]), 0) /
          like.length;
        assert.ok(error < 35, `${name} in ${renderer} is off by ${error}`);
      }
    }
  },
);

testWith(
  [...readers, corpus],
  "Adobe CMYK looks as it does in a viewer of JPEGs",
  async () => {
    const path = getCorpusPath("jpeg", "baseline_cmyk_interleaved.jpg");
    const args = ["draw", "-q", "-w", "160", "-F", "ppm", "-o", "-", path];
    const viewed = (await runCommand("mutool", args)).bytes.subarray(-160 * 160 * 3);
    const pdf = await strip([Deno.readFileSync(path)], 160);
    assert.ok(viewed.some((value) => value > 100));
    for (const renderer of RENDERERS) {
      const { data } = await rasterize(pdf, renderer);
      const error = data.reduce((sum, value, i) => sum + Math.abs(value - viewed[i]), 0) /
        data.length;
      assert.ok(error < 15, `${renderer} is off by ${error}`);
    }
  },
);

testWith([...readers, corpus], "photographs stand upright", async () => {
  const files = [1, 3, 6, 8].map((n) => file("jpeg", `Landscape_${n}.jpg`));
  for (const bytes of files) {
    assert.deepEqual(await loadImage(bytes), { width: 1800, height: 1200 });
  }
  const page = await rasterize(await strip(files, 40), "mupdf");
  const quarters = (i) =>
    [[0, 0], [20, 0], [0, 20], [20, 20]].map(([x, y]) =>
      page.getCoverage(i * 40 + x, y, i * 40 + x + 20, y + 20)
    );
  for (const i of [1, 2, 3]) assertNear(quarters(i), quarters(0), 8);
});

testWith(
  [...readers, corpus],
  "all eight EXIF orientations, in both byte orders",
  async () => {
    const jpeg = file("jpeg", "baseline_rgb_interleaved.jpg");
    const exif = (n) =>
      Buffer.from(
        n % 2
          ? `4d4d002a00000008000101120003000000010${"00" + n}0000`
          : `49492a0008000000010012010300010000000${n}000000`,
        "hex",
      );
    const files = [1, 2, 3, 4, 5, 6, 7, 8].map((n) =>
      withSegment(jpeg, segment(0xe1, Buffer.concat([Buffer.from("Exif\0\0"), exif(n)])))
    );
    const pdf = await strip(files, 160);
    for (const renderer of RENDERERS) {
      const page = await rasterize(pdf, renderer);
      for (let p = 0; p < 1024; p += 7) {
        const x = p % 32 * 5 + 2;
        const y = (p >> 5) * 5 + 2;
        const X = 159 - x;
        const Y = 159 - y;
        [[X, y], [X, Y], [x, Y], [y, x], [Y, x], [Y, X], [y, X]].forEach(([u, v], i) =>
          assertNear(page.at((i + 1) * 160 + u, v), page.at(x, y), 40, `${i + 2} in ${renderer}`)
        );
      }
    }
  },
);

testWith(
  [...readers, corpus],
  "loadImage() accepts a subarray, and rejects an unsupported JPEG",
  async () => {
    const jpeg = file("jpeg", "baseline_ycbcr.jpg");
    const padded = Buffer.concat([Buffer.alloc(5), jpeg, Buffer.alloc(5)]);
    assert.ok(Buffer.from(await strip([padded.subarray(5, -5)], 32)).includes(jpeg));
    for (const end of [30, 3, jpeg.length - 200]) {
      await assert.rejects(loadImage(jpeg.subarray(0, end)), /JPEG is truncated/);
    }
    await assert.rejects(loadImage(jpeg, { maxPixels: 1000 }), /32 by 32.*maxPixels/);
    await assert.rejects(loadImage(Uint8Array.of(0xff, 0xd8, 0xff, 0xd9)), /no image data/);
    jpeg[jpeg.indexOf(Buffer.from([0xff, 0xc0])) + 1] = 0xc9;
    await assert.rejects(loadImage(jpeg), /arithmetic/);
  },
);

Deno.test("truncated, damaged, oversized and unknown files get clear errors", async () => {
  const good = createPng(9, 9);
  const cases = [
    [good.subarray(0, 60), /PNG is truncated/],
    [good.with(45, good[45] ^ 1), /IDAT chunk fails its checksum/],
    [
      createRawPng(100_000, 100_000, 0, [0]),
      /100000 by 100000 pixels exceeds the limit.*maxPixels/,
    ],
    [createRawPng(0, 1, 0, [0]), /0 by 1/],
    [createRawPng(1, 1, 5, [0, 0]), /header/],
    [createRawPng(1, 2, 0, [0, 0]), /does not hold 1 by 2/],
    [createRawPng(1, 1, 0, Buffer.alloc(1e7)), /does not hold 1 by 1/],
    [createRawPng(1, 1, 0, [9, 0]), /unknown filter/],
    [createRawPng(1, 1, 3, [0, 0]), /palette/],
    [Buffer.from("GIF89a"), /GIF is truncated/],
    [Buffer.from("hello"), /neither a JPEG nor a PNG/],
    [new Uint8Array(), /empty/],
    ["logo.png", /`bytes` must be the file's contents/],
  ];
  for (const [bytes, message] of cases) {
    await assert.rejects(loadImage(bytes), message);
  }
});

testWith(readers, "a color profile is kept only if it matches the color space", async () => {
  const profiled = async (space) => {
    const profile = Buffer.alloc(140);
    profile.write(space, 16);
    profile.write("acsp", 36);
    const iccp = chunk("iCCP", Buffer.concat([Buffer.from("p\0\0"), deflateSync(profile)]));
    const { objects } = await readStructure(await strip([createRawPng(1, 1, 0, [0, 9], iccp)], 9));
    return objects.some((object) => object["/ColorSpace"]?.[0] === "/ICCBased");
  };
  assert.deepEqual([await profiled("GRAY"), await profiled("RGB ")], [true, false]);
});

testWith(
  readers,
  "an image is stored once, however often it is loaded or drawn",
  async () => {
    const images = [await loadRedImage(4, 2), await loadRedImage(4, 2)];
    const pdf = await drawPdf((page, doc) => {
      for (const image of [...images, ...images]) {
        doc.addPage().image(image, { x: 0, y: 0 });
      }
      assert.throws(() => page.image({ width: 1, height: 1 }, { x: 0, y: 0 }), /loadImage/);
    });
    const { objects } = await readStructure(pdf);
    assert.equal(objects.filter((object) => object["/ColorSpace"] === "/DeviceRGB").length, 1);
  },
);

testWith(
  readers,
  "an image keeps its proportions unless told otherwise",
  async () => {
    const image = await loadRedImage(40, 20);
    const box = { width: 60, height: 60 };
    const cases = [
      [{}, 30, 15],
      [{ width: 60 }, 60, 30],
      [{ height: 40 }, 80, 40],
      [box, 60, 60],
      [{ ...box, fit: "contain" }, 60, 30],
      [{ ...box, fit: "cover" }, 60, 60],
    ];
    for (const [options, width, height] of cases) {
      const page = await rasterize(
        await drawPdf((page) => page.image(image, { x: 40, y: 10, ...options })),
        "mupdf",
      );
      assertNear(
        [page.getCoverage(), page.getCoverage(40, 0, 40 + width)],
        [width * height, width * height],
        2,
      );
    }
  },
);
