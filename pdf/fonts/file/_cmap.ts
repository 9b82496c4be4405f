// Looks characters up in the bytes of a `cmap` table.

/** Returns the index of the first of `count` ascending values that is at least `requested`. */
function binarySearch(
  count: number,
  valueAt: (index: number) => number,
  requested: number,
): number {
  let low = 0;
  let high = count;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (valueAt(middle) < requested) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Reads the two formats of `cmap` that hold Unicode in today's fonts: 12, or else 4. Others give `undefined`. */
export function lookUpGlyph(view: DataView, point: number): number | undefined {
  let short: number | undefined;
  for (let record = 4; record < 4 + view.getUint16(2) * 8; record += 8) {
    const platform = view.getUint16(record);
    const encoding = view.getUint16(record + 2);
    if (platform !== 0 && (platform !== 3 || encoding === 0)) continue;
    const offset = view.getUint32(record + 4);
    if (view.getUint16(offset) === 4) short = offset;
    if (view.getUint16(offset) !== 12) continue;
    const count = view.getUint32(offset + 12);
    const index = binarySearch(count, (i) => view.getUint32(offset + 20 + i * 12), point);
    const first = index < count ? view.getUint32(offset + 16 + index * 12) : Infinity;
    return point < first ? 0 : view.getUint32(offset + 24 + index * 12) + point - first;
  }
  if (short === undefined) return undefined;
  if (point >= 0xffff) return 0;
  const size = view.getUint16(short + 6);
  const ends = short + 14;
  const starts = ends + 2 + size +
    binarySearch(size / 2, (i) => view.getUint16(ends + i * 2), point) * 2;
  const [first = 0, delta = 0, offset = 0] = [0, 1, 2].map((i) =>
    view.getUint16(starts + i * size)
  );
  if (point < first) return 0;
  if (offset === 0) return point + delta & 0xffff;
  return view.getUint16(starts + 2 * size + offset + (point - first) * 2);
}
