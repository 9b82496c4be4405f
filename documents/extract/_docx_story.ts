// The paragraphs of a WordprocessingML story: the body, a header, a footer or a list of notes.
import { applyProperty, type DocxStyle } from "./_docx_styles.ts";
import type { AttributeGetter, XmlHandler } from "./_ooxml_package.ts";

export interface DocxParagraph extends DocxStyle {
  text: string;
  bookmark?: string;
  /** The key, such as `footnote 2`, of the note that the paragraph is in. */
  noteKey?: string;
  /** The keys of the notes that the paragraph refers to. */
  noteReferences: string[];
  /** Whether it is the first paragraph of a table cell that is not the first of its row. */
  continuesRow: boolean;
}

/** Tracked deletions, former formatting, ruby text, and the second copy of each text box. */
const SKIPPED_ELEMENTS = new Set(["del", "moveFrom", "pPrChange", "rPrChange", "rt", "Fallback"]);
const RUN_CHARACTERS = new Map([
  ["tab", "\t"],
  ["ptab", "\t"],
  ["br", "\n"],
  ["cr", "\n"],
  ["noBreakHyphen", "-"],
]);

/** Returns a handler that calls `onParagraph` for each paragraph, with tracked changes accepted. */
export function createStoryHandler(
  styles: ReadonlyMap<string, DocxStyle>,
  onParagraph: (paragraph: DocxParagraph) => void,
): XmlHandler {
  // A text box nests paragraphs and runs inside a run.
  const paragraphs: DocxParagraph[] = [];
  const runs: DocxStyle[] = [];
  let skippedDepth = 0;
  let isInText = false;
  let cellCount = 0;
  let startsCell = false;
  let noteKey: string | undefined;
  let pendingBookmark: string | undefined;

  function appendText(text: string): void {
    const paragraph = paragraphs.at(-1);
    if (paragraph && !(runs.at(-1)?.isHidden ?? paragraph.isHidden)) paragraph.text += text;
  }

  function openElement(name: string, getAttribute: AttributeGetter): void {
    if (skippedDepth > 0 || SKIPPED_ELEMENTS.has(name)) return void skippedDepth++;
    const paragraph = paragraphs.at(-1);
    const isInRun = runs.length >= paragraphs.length && runs.length > 0;
    switch (name) {
      case "p":
        paragraphs.push({
          text: "",
          bookmark: pendingBookmark,
          noteKey,
          noteReferences: [],
          continuesRow: startsCell && cellCount > 1,
        });
        startsCell = false;
        pendingBookmark = undefined;
        return;
      case "r":
        return void runs.push({});
      case "t":
        isInText = true;
        return;
      case "tr":
        cellCount = 0;
        return;
      case "tc":
        cellCount++;
        startsCell = true;
        return;
      case "pStyle":
      case "rStyle": {
        const id = getAttribute("val") ?? "";
        const style = styles.get(id) ?? (/^Heading\d$/.test(id) ? { isHeading: true } : {});
        const target = name === "pStyle" ? paragraph : isInRun && runs.at(-1);
        return void Object.assign(target || {}, style);
      }
      case "outlineLvl":
        return applyProperty(paragraph ?? {}, name, getAttribute);
      case "vanish":
        // Outside a run, it hides only the paragraph mark.
        return applyProperty(isInRun ? runs.at(-1)! : {}, name, getAttribute);
      case "bookmarkStart":
        if (getAttribute("name") === "_GoBack") return;
        if (paragraph) paragraph.bookmark ??= getAttribute("name");
        else pendingBookmark = getAttribute("name");
        return;
      case "footnote":
      case "endnote":
        noteKey = `${name} ${getAttribute("id")}`;
        return;
      case "footnoteReference":
      case "endnoteReference":
        paragraph?.noteReferences.push(`${name.replace("Reference", "")} ${getAttribute("id")}`);
        return;
      default:
        if (isInRun && RUN_CHARACTERS.has(name)) appendText(RUN_CHARACTERS.get(name)!);
    }
  }

  return {
    openElement,
    closeElement(name): void {
      if (skippedDepth > 0) skippedDepth--;
      else if (name === "t") isInText = false;
      else if (name === "r") runs.pop();
      else if (name === "p") onParagraph(paragraphs.pop()!);
    },
    addText(text): void {
      if (isInText && skippedDepth === 0) appendText(text);
    },
  };
}
