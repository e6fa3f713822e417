const QUIET_MS = 500;
const REDRAW_MS = 200;
const ERASE_LINE = "\r\x1b[K";

function duration(seconds: number): string {
  if (seconds < 100) return `${Math.ceil(seconds)} s`;
  return seconds < 6000 ? `${Math.round(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`;
}

/** A line on standard error that counts samples. It shows only on a terminal, and only once a run proves long. */
export function progressLine(already: number, total: number): { update(done: number): void; clear(): void } {
  const began = performance.now();
  let [due, shown] = [began + QUIET_MS, false];
  return {
    update(done) {
      const now = performance.now();
      if (!process.stderr.isTTY || now < due) return;
      [due, shown] = [now + REDRAW_MS, true];
      const left = duration((((now - began) / 1000) * (total - done)) / (done - already));
      process.stderr.write(
        `${ERASE_LINE}${done} of ${total} samples (${Math.floor((100 * done) / total)}%), ${left} left`,
      );
    },
    clear() {
      if (shown) process.stderr.write(ERASE_LINE);
    },
  };
}
