import { PNG } from "pngjs";
import { loadImage } from "../mod.ts";

/** A PNG whose pixels come from a function that returns RGBA. */
export function createPng(width: number, height: number, pixel = (_x, _y) => [255, 0, 0, 255]) {
  const image = new PNG({ width, height });
  for (let i = 0; i < width * height; i++) {
    image.data.set(pixel(i % width, Math.floor(i / width)), i * 4);
  }
  return new Uint8Array(PNG.sync.write(image));
}

export function loadRedImage(width: number, height: number) {
  return loadImage(createPng(width, height));
}
