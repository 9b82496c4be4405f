const ORIENTATION_TAG = 0x0112;

/** Returns the EXIF orientation, from 1 to 8. Malformed data gives 1, as in image viewers. */
export function readExifOrientation(tiff: Uint8Array): number {
  if (tiff.length < 8) return 1;
  const view = new DataView(tiff.buffer, tiff.byteOffset, tiff.length);
  const isLittleEndian = view.getUint16(0) === 0x4949;
  const start = view.getUint32(4, isLittleEndian);
  if (start + 2 > tiff.length) return 1;
  const end = Math.min(start + 2 + view.getUint16(start, isLittleEndian) * 12, tiff.length);
  for (let entry = start + 2; entry + 12 <= end; entry += 12) {
    if (view.getUint16(entry, isLittleEndian) !== ORIENTATION_TAG) continue;
    const value = view.getUint16(entry + 8, isLittleEndian);
    return value >= 1 && value <= 8 ? value : 1;
  }
  return 1;
}
