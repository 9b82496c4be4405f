// Reverses the row filters of PNG (ISO 15948, clause 9), which PDF uses as stream predictors too.

const SUB = 1;
const UP = 2;
const AVERAGE = 3;
const PAETH = 4;
export const MAX_FILTER_TYPE = PAETH;

function predictPaeth(left: number, up: number, upperLeft: number): number {
  const leftDistance = Math.abs(up - upperLeft);
  const upDistance = Math.abs(left - upperLeft);
  const upperLeftDistance = Math.abs(left + up - 2 * upperLeft);
  if (leftDistance <= upDistance && leftDistance <= upperLeftDistance) return left;
  return upDistance <= upperLeftDistance ? up : upperLeft;
}

/**
 * Returns the rows of `filtered` without their filter type bytes. Each has `rowBytes` bytes, except
 * that the last may be truncated. An unknown filter type counts as no filter.
 */
export function unfilterRows(
  filtered: Uint8Array,
  rowBytes: number,
  bytesPerPixel: number,
): Uint8Array<ArrayBuffer> {
  const stride = Math.min(rowBytes, filtered.length);
  const rowCount = Math.ceil(filtered.length / (stride + 1));
  // A row of zeros precedes the first.
  const output = new Uint8Array(stride + filtered.length - rowCount);
  for (let row = 0; row < rowCount; row++) {
    const type = filtered[row * (stride + 1)];
    const start = (row + 1) * stride;
    const end = Math.min(start + stride, output.length);
    const firstPixelEnd = Math.min(start + bytesPerPixel, end);
    let source = row * (stride + 1) + 1;
    let i = start;
    if (type === SUB) {
      for (; i < firstPixelEnd; i++) output[i] = filtered[source++]!;
      for (; i < end; i++) output[i] = filtered[source++]! + output[i - bytesPerPixel]!;
    } else if (type === UP) {
      for (; i < end; i++) output[i] = filtered[source++]! + output[i - stride]!;
    } else if (type === AVERAGE) {
      for (; i < firstPixelEnd; i++) output[i] = filtered[source++]! + (output[i - stride]! >> 1);
      for (; i < end; i++) {
        output[i] = filtered[source++]! + (output[i - bytesPerPixel]! + output[i - stride]! >> 1);
      }
    } else if (type === PAETH) {
      for (; i < firstPixelEnd; i++) output[i] = filtered[source++]! + output[i - stride]!;
      for (; i < end; i++) {
        const left = i - bytesPerPixel;
        output[i] = filtered[source++]! +
          predictPaeth(output[left]!, output[i - stride]!, output[left - stride]!);
      }
    } else {
      for (; i < end; i++) output[i] = filtered[source++]!;
    }
  }
  return output.subarray(stride);
}
