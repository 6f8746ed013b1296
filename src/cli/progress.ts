/** Work that ends sooner than this never shows a bar. */
const QUIET_MS = 500;
const REDRAW_MS = 100;
const BAR_WIDTH = 30;
const CLEAR_LINE = "\r\x1b[K";

/** Runs work behind a progress bar on standard error, if that is a terminal. */
export async function withProgress<Result>(
  label: string,
  work: (onProgress: (share: number | undefined) => void) => Promise<Result>,
): Promise<Result> {
  if (!process.stderr.isTTY) return work(() => undefined);
  let nextDraw = performance.now() + QUIET_MS;
  const drawn = { count: 0 };
  const onProgress = (share: number | undefined): void => {
    if (performance.now() < nextDraw) return;
    nextDraw = performance.now() + REDRAW_MS;
    const done = Math.min(1, share ?? 0);
    const bar =
      share === undefined
        ? `${" ".repeat(drawn.count % BAR_WIDTH)}#`
        : "#".repeat(Math.round(done * BAR_WIDTH));
    drawn.count++;
    process.stderr.write(
      `${CLEAR_LINE}${label} [${bar.padEnd(BAR_WIDTH)}]${share === undefined ? "" : ` ${Math.floor(done * 100)}%`}`,
    );
  };
  try {
    return await work(onProgress);
  } finally {
    if (drawn.count > 0) process.stderr.write(CLEAR_LINE);
  }
}
