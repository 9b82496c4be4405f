import { extractDocument } from "@plinth/std/documents";
import { type Cases, equal, fails } from "../kit.ts";

const encode = (text: string) => new TextEncoder().encode(text);

export default {
  async "Markdown and HTML give the same sections"() {
    const sources = {
      "a.md": "# Tea\n\n*Hot* &amp; green",
      "a.html": "<h1 id=tea>Tea</h1><i>Hot</i> &amp; green",
    };
    for (const [name, text] of Object.entries(sources)) {
      equal((await extractDocument(encode(text), { name })).sections, [
        { heading: "Tea", anchor: "tea", line: 1, text: "Hot & green" },
      ]);
    }
    await fails(() => extractDocument(encode("PK\x03\x04"), { name: "a.docx" }), /damaged/);
  },
} satisfies Cases;
