// Keeps a secret out of the reason for which a validator rejected it.

/** The length of a shared run of letters and digits that counts as a part of the secret. */
const MIN_RUN_LENGTH = 4;
const GENERIC_REASON = "it is not allowed";

function splitWords(text: string): string[] {
  return text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? [];
}

/** The secret, and the encodings in which a message may quote it. */
function listEncodings(secret: string): string[] {
  const bytes = [...new TextEncoder().encode(secret.trim())];
  return [
    secret,
    encodeURIComponent(secret.toWellFormed()),
    [...secret].reverse().join(""),
    btoa(bytes.map((byte) => String.fromCharCode(byte)).join("")),
    bytes.map((byte) => byte.toString(16).padStart(2, "0")).join(""),
  ];
}

function revealsSecret(reason: string, secret: string): boolean {
  const words = splitWords(reason);
  const letters = splitWords(secret).join("");
  if (letters === "") return secret.trim() !== "" && reason.includes(secret.trim());
  const parts = new Set(splitWords(secret));
  const isAffix = (word: string): boolean =>
    word.length > 2 && (letters.startsWith(word) || letters.endsWith(word));
  if (words.some((word) => word === letters || parts.has(word) || isAffix(word))) return true;
  const text = words.join("");
  const encodings = listEncodings(secret).map((encoding) => splitWords(encoding).join(""));
  const runs = new Set<string>();
  for (let end = MIN_RUN_LENGTH; end <= text.length; end++) {
    runs.add(text.slice(end - MIN_RUN_LENGTH, end));
  }
  return encodings.some((encoding) => {
    for (let end = MIN_RUN_LENGTH; end <= encoding.length; end++) {
      if (runs.has(encoding.slice(end - MIN_RUN_LENGTH, end))) return true;
    }
    return false;
  });
}

/** Replaces each occurrence of `secret`. A very short one is in any sentence by chance. */
export function maskSecret(text: string, secret: string): string {
  const trimmed = secret.trim();
  return trimmed.length >= MIN_RUN_LENGTH ? text.replaceAll(trimmed, "…") : text;
}

/** Masks `secret` in `reason`. If a part or another form of it remains, returns a generic reason. */
export function redactReason(reason: string, secret: string): string {
  const masked = maskSecret(reason, secret);
  return revealsSecret(masked, secret) ? GENERIC_REASON : masked;
}
