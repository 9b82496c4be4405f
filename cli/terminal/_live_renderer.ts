// The last lines of the terminal, where bars and questions are drawn again and again. Whatever else
// the program writes meanwhile goes above them.
import { watchOutput } from "../../_internal/runtime/output_watch.ts";
import { getTerminalSize, onExit, type Size, writeAll } from "../../_internal/runtime/process.ts";
import { measureWidth, truncate } from "./_width.ts";

export interface Frame {
  lines: string[];
  /** Default: the end of the last line. */
  caret?: { row: number; column: number } | "hidden";
}

export type View = (size: Size) => Frame;

const DEFAULT_SIZE = { columns: 80, rows: 24 };

/** A question covers the bars. */
const views: { bars?: View; question?: View } = {};
/** The widths of the lines down to the cursor, and whether it is hidden. */
let drawn: { widths: number[]; hidden: boolean } | undefined;
/** Whether the cursor is known to be at the start of a line, or behind unfinished output. */
let cursor: "start" | "behind" | "unknown" = "unknown";
let writers = 0;
let painting = false;
let releases: (() => void)[] = [];

function send(codes: string): void {
  painting = true;
  try {
    if (codes !== "") writeAll("stderr", codes);
  } catch {
    // The terminal has gone, and the work may still be worth finishing.
  } finally {
    painting = false;
  }
}

const up = (rows: number): string => rows > 0 ? `\x1b[${rows}A` : "";

function getEraseSequence({ columns }: Size): string {
  if (!drawn) return "";
  const { widths, hidden } = drawn;
  drawn = undefined;
  // A window that was made narrower has folded the lines.
  const rows = widths.reduce((sum, width) => sum + Math.max(1, Math.ceil(width / columns)), 0);
  // Clearing from the screen's very corner would make tmux copy it into the history.
  return `\r${up(rows - 1)}\x1b[K\x1b[C\x1b[J\r${hidden ? "\x1b[?25h" : ""}`;
}

function renderFrame({ lines: all, caret }: Frame, { columns, rows }: Size): string {
  // What has scrolled off the top could never be erased.
  const position = typeof caret === "object" ? caret : undefined;
  const top = Math.max(0, Math.min(all.length - rows, position?.row ?? Infinity));
  const lines = all.slice(top, top + rows).map((line) => truncate(line, columns - 1));
  const widths = lines.map(measureWidth);
  let move = caret === "hidden" ? "\x1b[?25l" : "";
  if (position) {
    move = `${up(lines.length - 1 - (position.row - top))}\x1b[${position.column + 1}G`;
    widths.splice(position.row - top, Infinity, position.column + 1);
  }
  drawn = { widths, hidden: caret === "hidden" };
  // A line's worth of spaces spills onto a new line only if there is text on this one.
  const fresh = cursor === "start" ? "" : `${" ".repeat(columns)}\r\x1b[K`;
  cursor = "start";
  // Wrapping is off, in case the terminal counts a character wider than we do.
  return `${fresh}\x1b[?7l${lines.join("\r\n")}\x1b[?7h${move}`;
}

const size = (): Size => getTerminalSize("stderr") ?? DEFAULT_SIZE;

export function redraw(): void {
  if (writers > 0) return;
  const now = size();
  // Bars can wait for the end of a line that is being written.
  const frame = (views.question ?? (cursor === "behind" ? undefined : views.bars))?.(now);
  send(getEraseSequence(now) + (frame ? renderFrame(frame, now) : ""));
}

function writeAbove(write: () => unknown, endsLine: boolean | undefined): unknown {
  if (painting) return write();
  writers++;
  send(getEraseSequence(size()));
  if (endsLine !== undefined) cursor = endsLine ? "start" : "behind";
  const done = (): void => {
    writers--;
    redraw();
  };
  let result: unknown;
  try {
    return result = write();
  } finally {
    if (result instanceof Promise) result.then(done, done);
    else done();
  }
}

function clear(): void {
  views.bars = undefined;
  views.question = undefined;
  redraw();
}

/** Shows a view, or takes it off the screen. */
export function setView(name: keyof typeof views, view: View | undefined): void {
  views[name] = view;
  if (name === "bars" && views.question) return;
  if (view && releases.length === 0) {
    cursor = "unknown";
    releases = [watchOutput(writeAbove), onExit(clear)];
  }
  redraw();
  if (views.bars || views.question) return;
  for (const release of releases) release();
  releases = [];
}
