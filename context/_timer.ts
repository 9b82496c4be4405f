/** `setTimeout` fires at once for anything longer. */
const MAX_DELAY = 2 ** 31 - 1;

/** Calls `fire` after any number of milliseconds, unless the returned function is called first. */
export function startTimer(ms: number, fire: () => void): () => void {
  let timer: ReturnType<typeof setTimeout>;
  function wait(left: number): void {
    timer = left > MAX_DELAY
      ? setTimeout(() => wait(left - MAX_DELAY), MAX_DELAY)
      : setTimeout(fire, Math.max(0, Math.ceil(left)));
  }
  wait(ms);
  return () => clearTimeout(timer);
}
