import { isTerminal, unrefTimer } from "../_internal/runtime/process.ts";
import {
  type OptionNames,
  throwInvalidArgument,
  validateChoice,
  validateOptions,
} from "../_internal/validation.ts";
import { setView, type View } from "./terminal/_live_renderer.ts";
import { formatProgressLine, type ProgressState } from "./terminal/_progress_line.ts";
import type { Progress, ProgressOptions } from "./progress_options.ts";

const ACTION = "show progress";
const UPDATE_OPTIONS = { label: true, total: true } as const;
const PROGRESS_OPTIONS: OptionNames<ProgressOptions> = { ...UPDATE_OPTIONS, unit: true };
const FRAME_MS = 80;
/** How many updates between two frames are drawn at once. */
const EARLY_DRAWS = 8;

// All open bars share the bottom of the terminal, one line each.
const shown = new Set<ProgressState>();
let drawnAt = 0;
let earlyDraws = 0;
let ticker: ReturnType<typeof setInterval> | undefined;

const view: View = ({ columns, rows }) => {
  // One row is left for the last line that was printed.
  const availableWidth = Math.max(2, rows - 1);
  const count = shown.size > availableWidth ? availableWidth - 1 : shown.size;
  const lines = shown.values().take(count)
    .map((state) => formatProgressLine(state, performance.now(), columns)).toArray();
  return { lines: count < shown.size ? [...lines, `… and ${shown.size - count} more`] : lines };
};

function draw(): void {
  drawnAt = performance.now();
  earlyDraws = 0;
  setView("bars", shown.size > 0 ? view : undefined);
}

function validateAmount(name: string, amount: number): void {
  if (Number.isFinite(amount) && amount >= 0) return;
  throwInvalidArgument(ACTION, name, "a finite number of at least 0", amount);
}

export function createProgress(options: ProgressOptions, visible: boolean): Progress {
  validateOptions(ACTION, options, PROGRESS_OPTIONS);
  validateChoice(ACTION, "unit", options.unit ?? "items", ["items", "bytes"]);
  if (options.total !== undefined) validateAmount("total", options.total);
  const state: ProgressState = { ...options, done: 0, startedAt: performance.now() };
  if (visible) {
    shown.add(state);
    if (ticker === undefined) {
      ticker = setInterval(draw, FRAME_MS);
      unrefTimer(ticker);
    }
    draw();
  }
  // Synchronous work never lets the ticker run.
  function drawIfDue(): void {
    if (shown.has(state) && performance.now() - drawnAt >= FRAME_MS) draw();
  }
  function close(): void {
    if (!shown.delete(state)) return;
    draw();
    if (shown.size > 0) return;
    clearInterval(ticker);
    ticker = undefined;
  }
  return {
    get done(): number {
      return state.done;
    },
    advance(amount = 1): void {
      validateAmount("amount", amount);
      state.done += amount;
      drawIfDue();
    },
    update(changes): void {
      validateOptions(ACTION, changes, UPDATE_OPTIONS);
      if (changes.total !== undefined) validateAmount("total", changes.total);
      if ("total" in changes) state.total = changes.total;
      if ("label" in changes) state.label = changes.label;
      // Long synchronous work may follow, under the wrong label. A tight loop is not drawn for.
      if (shown.has(state) && earlyDraws++ < EARLY_DRAWS) setView("bars", view);
      else drawIfDue();
    },
    close,
    [Symbol.dispose]: close,
  };
}

/**
 * Shows a bar with the rate and the time left on standard error, if that is a terminal.
 *
 * ```ts
 * import { progress } from "@plinth/std/cli";
 * import assert from "node:assert/strict";
 *
 * using bar = progress({ total: 3, label: "Copying" });
 * for (let file = 0; file < 3; file++) bar.advance();
 * assert.equal(bar.done, 3);
 * ```
 *
 * @param options The label and total of the bar.
 */
export function progress(options: ProgressOptions = {}): Progress {
  return createProgress(options, isTerminal("stderr"));
}
