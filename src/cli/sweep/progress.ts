import { statusLine } from "../terminal.ts";

function duration(seconds: number): string {
  if (seconds < 100) return `${Math.ceil(seconds)} s`;
  return seconds < 6000 ? `${Math.round(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`;
}

/** A status line that counts samples. */
export function progressLine(already: number, total: number): { update(done: number): void; clear(): void } {
  const began = performance.now();
  const { show, clear } = statusLine();
  function update(done: number): void {
    const left = duration((((performance.now() - began) / 1000) * (total - done)) / (done - already));
    show(`${done} of ${total} samples (${Math.floor((100 * done) / total)}%), ${left} left`);
  }
  return { update, clear };
}
