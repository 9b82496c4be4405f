import { printable } from "./_style.ts";
import { measureWidth, truncate } from "./_width.ts";
import type { ProgressOptions } from "../progress_options.ts";

export interface ProgressState extends ProgressOptions {
  done: number;
  startedAt: number;
}

const SPINNER = "⠋⠙⠹⠸⠼⠴⠦⠧⠇⠏";
const BYTE_UNITS = ["B", "kB", "MB", "GB", "TB"];
const MIN_BAR = 8;
const MAX_BAR = 30;
// The minimum bar with its percentage and gaps.
const SHORTEST_BAR = MIN_BAR + 8;
// The typical maximum width of a bar's figures. Reserving it keeps the bar's width steady.
const FIGURES_WIDTH = 48;
// A rate over less time than this is mostly noise.
const SETTLE_SECONDS = 0.2;

function formatAmount(amount: number, unit: ProgressOptions["unit"]): string {
  if (unit !== "bytes") return String(amount < 10 ? Number(amount.toFixed(1)) : Math.round(amount));
  const power = Math.min(BYTE_UNITS.length - 1, Math.floor(Math.log10(Math.max(1, amount)) / 3));
  return `${(amount / 1000 ** power).toFixed(power === 0 ? 0 : 1)} ${BYTE_UNITS[power]}`;
}

function formatClock(seconds: number): string {
  const pad = (part: number): string => String(Math.floor(part)).padStart(2, "0");
  const minutes = Math.floor(seconds / 60);
  const front = minutes < 60 ? minutes : `${Math.floor(minutes / 60)}:${pad(minutes % 60)}`;
  return `${front}:${pad(seconds % 60)}`;
}

/** One bar as text. Where the terminal is narrow, the least important figures go. */
export function formatProgressLine(state: ProgressState, now: number, columns: number): string {
  const { total, done, unit } = state;
  // A label is often a file's name, which may hold anything, at any length.
  const label = truncate(
    printable(String(state.label ?? "")),
    Math.max(MIN_BAR, columns - SHORTEST_BAR),
  );
  const seconds = (now - state.startedAt) / 1000;
  const rate = seconds >= SETTLE_SECONDS ? done / seconds : 0;
  const speed = rate > 0 ? `${formatAmount(rate, unit)}/s` : "";
  const join = (parts: string[]): string => parts.filter(Boolean).join("  ");
  if (total === undefined) {
    const frame = SPINNER[Math.floor(seconds * 12) % SPINNER.length];
    const count = done > 0 ? formatAmount(done, unit) : "";
    return `${frame} ${join([label, count, speed, formatClock(seconds)])}`;
  }
  const fraction = total === 0 ? 1 : Math.min(1, done / total);
  const cells = Math.max(MIN_BAR, Math.min(MAX_BAR, columns - measureWidth(label) - FIGURES_WIDTH));
  const bar = "█".repeat(Math.floor(fraction * cells)).padEnd(cells, "░");
  const head = [label, `${bar} ${String(Math.floor(fraction * 100)).padStart(3)}%`];
  const count = `${formatAmount(done, unit)}/${formatAmount(total, unit)}`;
  const left = rate > 0 && done < total
    ? `${formatClock(Math.ceil((total - done) / rate))} left`
    : "";
  return [[count, speed, left], [speed, left], [left]].map((figures) => join([...head, ...figures]))
    .find((line) => measureWidth(line) < columns) ?? join(head);
}
