/** Adds a request header's name to `Vary`, unless it is listed. */
export function addVary(headers: Headers, name: string): void {
  const listed = headers.get("vary")?.toLowerCase().split(/\s*,\s*/) ?? [];
  if (!listed.includes(name.toLowerCase())) headers.append("vary", name);
}
