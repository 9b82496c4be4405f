// One question at the terminal: borrowing that, the frame, and the loop from keys to an answer.
import { os } from "../../_internal/runtime/host.ts";
import {
  canCancelRead,
  enterRawMode,
  onUncaught,
  signalJob,
} from "../../_internal/runtime/keyboard.ts";
import {
  deliverSignals,
  isColorDisabled,
  onExit,
  onSignal,
  raise,
  readInput,
  type Size,
  terminateBySignal,
  writeAll,
} from "../../_internal/runtime/process.ts";
import type { Host } from "../terminal/_host.ts";
import { type Frame, redraw, setView, type View } from "../terminal/_live_renderer.ts";
import { paint } from "../terminal/_style.ts";
import { wrap } from "../terminal/_width.ts";
import { ConfirmField, type Field, ListField, type Paint, TextField } from "./_fields.ts";
import { createUnansweredError, findValidationError, type Question } from "./_question.ts";
import { type Key, KeyDecoder } from "./_line_editor.ts";

/** With this on, the terminal marks what is pasted, so that a line's end in it answers nothing. */
const MARK_PASTES = { on: "\x1b[?2004h", off: "\x1b[?2004l" };
/** Long enough for the process to have stopped, or died. */
const AWAY_MS = 100;

/** Shows `view` and reads keys raw. Returns the function that gives the terminal back. */
function acquireTerminal(view: View): () => void {
  let restoreMode: (() => void) | undefined;
  let releaseSuspend: (() => void) | undefined;
  let comeback: ReturnType<typeof setTimeout> | undefined;

  function enter(): void {
    // Echo goes off before the question shows, so no part of an answer is ever echoed.
    restoreMode = enterRawMode();
    if (os !== "windows") releaseSuspend = onSignal("SIGTSTP", suspend);
    writeAll("stderr", MARK_PASTES.on);
    setView("question", view);
  }

  function leave(): void {
    clearTimeout(comeback);
    if (!restoreMode) return;
    const steps = [
      () => setView("question", undefined),
      () => writeAll("stderr", MARK_PASTES.off),
      restoreMode,
      releaseSuspend,
    ];
    restoreMode = releaseSuspend = undefined;
    for (const step of steps) {
      try {
        step?.();
      } catch {
        // A terminal that has hung up needs no tidying.
      }
    }
  }

  /** Restores the terminal, and takes it again if the process continues. */
  function releaseTerminal(): void {
    leave();
    comeback = setTimeout(enter, AWAY_MS);
  }

  function suspend(): void {
    releaseTerminal();
    raise("SIGTSTP");
  }

  const releases = [onExit(leave), onUncaught(releaseTerminal)];
  if (os !== "windows") {
    // Node and Bun update the size in a listener of their own, which may come after this one.
    releases.push(onSignal("SIGWINCH", () => queueMicrotask(redraw)));
    for (const signal of ["SIGHUP", "SIGQUIT"] as const) {
      releases.push(onSignal(signal, () => {
        restoreTerminal();
        terminateBySignal(signal);
      }));
    }
  }

  function restoreTerminal(): void {
    leave();
    for (const release of releases.splice(0)) release();
  }

  try {
    enter();
  } catch (error) {
    restoreTerminal();
    throw error;
  }
  return restoreTerminal;
}

const FIELDS = {
  confirm: ConfirmField,
  text: TextField,
  password: TextField,
  select: ListField,
  multiselect: ListField,
};
/** How long the rest of a key's sequence may take to follow its Escape. */
const ESCAPE_MS = 100;
/** A check that is quicker than this is not worth announcing. */
const CHECKING_MS = 150;
const MARGIN = 2;
const SIGNAL_KEYS = { 3: "SIGINT", 26: "SIGTSTP", 28: "SIGQUIT" } as const;

/** Time without input after which the terminal's buffer counts as empty. */
const DRAIN_MS = 30;
/** Time in which the rest of "yes" or "no", and its Enter, may follow the letter that answered. */
const TRAILING_KEYS_MS = 700;

const keys = new KeyDecoder();
/** Until when keys belong to the previous question, in `performance.now()` time. */
let trailingKeysDeadline = 0;

export class PromptSession {
  readonly #question: Question;
  readonly #host: Host;
  readonly #field: Field;
  readonly #paint: Paint = (style, text) => paint(style, text, !isColorDisabled());
  readonly #ended = new AbortController();
  readonly #stopped = Promise.withResolvers<never>();
  #reading: Promise<void> | undefined;
  #validationError: string | undefined;
  #checking = false;
  #isShown = false;

  constructor(question: Question, host: Host) {
    this.#question = question;
    this.#host = host;
    this.#field = new FIELDS[question.kind](question);
  }

  /** Gives the answer, or throws the reason of `signal`. The terminal is back before either. */
  async run(signal: AbortSignal): Promise<unknown> {
    const releaseInterrupts = this.#host.catchInterrupts();
    let restoreTerminal: (() => void) | undefined;
    const close = (summary?: string): void => {
      if (this.#ended.signal.aborted) return;
      this.#ended.abort();
      restoreTerminal?.();
      releaseInterrupts();
      this.#host.write("stderr", this.#record(summary));
    };
    // At once, since other listeners may print, or end the process.
    const stop = (): void => {
      this.#stopped.reject(signal.reason);
      close();
    };
    this.#stopped.promise.catch(() => {});
    signal.addEventListener("abort", stop);
    try {
      restoreTerminal = acquireTerminal((size) =>
        this.#isShown ? this.#frame(size) : { lines: [] }
      );
      await this.#discardTypeAhead();
      this.#isShown = true;
      const { value, summary } = await this.#runInputLoop();
      close(summary);
      return value;
    } finally {
      signal.removeEventListener("abort", stop);
      close();
    }
  }

  /** Reads until the input is idle, since no runtime can flush the terminal's buffer. */
  async #discardTypeAhead(): Promise<void> {
    for (let isIdle = false; !isIdle;) {
      if (keys.drop()) trailingKeysDeadline = 0;
      const timeout = Math.max(DRAIN_MS, trailingKeysDeadline - performance.now());
      let timer: ReturnType<typeof setTimeout> | undefined;
      const reading = this.#read();
      // On a busy machine the timer can fire before a read that has its bytes is delivered.
      const idle = new Promise((resolve) => timer = setTimeout(resolve, timeout))
        .then(() => deliverSignals(false)).then(() => deliverSignals(true)).then(() => true);
      isIdle = await Promise.race([this.#stopped.promise, reading, idle])
        .finally(() => clearTimeout(timer)) ?? false;
    }
    keys.drop();
  }

  async #runInputLoop(): Promise<NonNullable<Field["answer"]>> {
    const field = this.#field;
    while (true) {
      const key = await this.#nextKey();
      if (key.name === "ctrl-d" && field.blank) {
        throw createUnansweredError(this.#question, "the input ended");
      }
      this.#validationError = undefined;
      const outcome = field.press(key);
      if (outcome === "cancel") {
        this.#host.interrupt();
        await this.#stopped.promise;
      }
      const answer = outcome && field.answer;
      if (!answer) continue;
      if (key.name === "text") trailingKeysDeadline = performance.now() + TRAILING_KEYS_MS;
      this.#validationError = await this.#check(answer.value);
      if (this.#validationError === undefined) return answer;
      field.onRejected?.();
    }
  }

  async #nextKey(): Promise<Key> {
    for (let timedOut = false;;) {
      const key = keys.next(timedOut);
      if (key) return key;
      redraw();
      let timer: ReturnType<typeof setTimeout> | undefined;
      const late = new Promise<true>((resolve) => {
        if (keys.unfinished) timer = setTimeout(resolve, ESCAPE_MS, true);
      });
      timedOut = await Promise.race([this.#stopped.promise, this.#read(), late])
        .finally(() => clearTimeout(timer)) ?? false;
    }
  }

  #read(): Promise<void> {
    return this.#reading ??= readInput(this.#ended.signal).catch(() => undefined).then((bytes) => {
      if (!bytes) throw createUnansweredError(this.#question, "the input ended");
      this.#reading = undefined;
      // These act at once, ahead of keys that wait for a slow check.
      const signal = SIGNAL_KEYS[bytes.find((byte) => byte in SIGNAL_KEYS) as 3];
      if (!signal) keys.push(bytes);
      else if (!signalJob(signal) && signal === "SIGINT") this.#host.interrupt();
    });
  }

  async #check(value: unknown): Promise<string | undefined> {
    const timer = setTimeout(() => {
      this.#checking = true;
      redraw();
    }, CHECKING_MS);
    try {
      const verdict = findValidationError(this.#question, value).then((validationError) => ({
        refusal: validationError,
      }));
      while (true) {
        const listening = canCancelRead ? [this.#read()] : [];
        const first = await Promise.race([this.#stopped.promise, verdict, ...listening]);
        if (first) return first.refusal;
      }
    } finally {
      clearTimeout(timer);
      this.#checking = false;
    }
  }

  #frame({ columns, rows }: Size): Frame {
    const paint = this.#paint;
    const width = Math.max(2, columns - MARGIN - 1);
    const color = this.#validationError === undefined ? "cyan" : "yellow";
    const edge = (marks: string, lines: string[]): string[] =>
      lines.map((line, row) => `${paint(color, marks[Math.min(row, 1)]!)} ${line}`);
    const head = edge("◆│", wrap(paint("bold", this.#question.message), width));
    const validationError = this.#validationError &&
      wrap(paint("yellow", this.#validationError), width);
    const height = Math.max(1, rows - head.length - (validationError ? validationError.length : 1));
    const { lines, caret } = this.#field.view(width, height, paint);
    const foot = validationError || [paint("dim", this.#checking ? "Checking…" : this.#field.hint)];
    return {
      lines: [...head, ...edge("││", lines), ...edge("└ ", foot)],
      caret: caret === "hidden"
        ? caret
        : { row: head.length + caret.row, column: MARGIN + caret.column },
    };
  }

  /** The line that stays: the question with its answer, or without one. */
  #record(summary: string | undefined): string {
    const paint = this.#paint;
    const { message } = this.#question;
    return summary === undefined
      ? `${paint("red", "■")} ${message}\n`
      : `${paint("green", "◇")} ${message} ${paint("cyan", summary)}\n`;
  }
}
