// Conversions between bytes and strings that the standard library lacks.

// An argument list has a limit.
const CHUNK = 8192;

/** Each byte as the character of that number, which no `TextDecoder` gives. */
export function toLatin1(bytes: Uint8Array): string {
  let text = "";
  for (let offset = 0; offset < bytes.length; offset += CHUNK) {
    text += String.fromCharCode.apply(
      null,
      bytes.subarray(offset, offset + CHUNK) as unknown as number[],
    );
  }
  return text;
}

/** The low byte of each character. */
export function fromLatin1(text: string): Uint8Array<ArrayBuffer> {
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return bytes;
}

/** Each `%XX` as the character of that number. Unlike `decodeURIComponent`, it never throws. */
export function decodePercentEscapes(text: string): string {
  return text.replace(/%([\da-f]{2})/gi, (_, hex) => String.fromCharCode(parseInt(hex, 16)));
}
