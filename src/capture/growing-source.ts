/** Sources for a capture that is still being written. They wait for more bytes where a saved file would end. */
import { closeSync, fstatSync, openSync, readSync } from "node:fs";
import { setImmediate as nextTurn, setTimeout as sleep } from "node:timers/promises";
import type { Source } from "./source.js";

export const POLL_MS = 50;
/** Ctrl-C reaches the writer of a pipe too, which then needs a moment to write what it has buffered. */
const LAST_BYTES_MS = 500;

export interface Watch {
  /** Ends the wait. The bytes that are there by then are still read. */
  readonly signal: AbortSignal;
  /** Called after every attempt to read, before its bytes are handed on. */
  poll(): Promise<void>;
}

/** Ends where the file is written anew from its start, or where `isReplaced` says that its writer has moved on. */
export function growingFile(path: string, watch: Watch, isReplaced: () => boolean): Source {
  const descriptor = openSync(path, "r");
  let position = 0;
  let finalSize = Infinity;
  return {
    async read(target) {
      await nextTurn();
      for (;;) {
        let { size } = fstatSync(descriptor);
        if (size < position) return 0;
        if (finalSize === Infinity && (watch.signal.aborted || (size === position && isReplaced())))
          finalSize = size = fstatSync(descriptor).size;
        const wanted = Math.max(0, Math.min(target.length, Math.min(size, finalSize) - position));
        const count = readSync(descriptor, target, 0, wanted, position);
        position += count;
        if (count === 0 && finalSize !== Infinity) return 0;
        await watch.poll();
        if (count > 0) return count;
        await sleep(POLL_MS);
      }
    },
    close: () => {
      closeSync(descriptor);
    },
  };
}

/** Ends when its writer closes it, or soon after the signal. */
export function growingPipe(pipe: Source, watch: Watch): Source {
  let deadline = Infinity;
  return {
    async read(target) {
      if (performance.now() > deadline) return 0;
      const read = pipe.read(target);
      // Racing `read` against each pause would leave it a listener for every poll of an idle hour.
      const state: { isDone: boolean; wake?: () => void } = { isDone: false };
      const finish = (): void => {
        state.isDone = true;
        state.wake?.();
      };
      read.then(finish, finish);
      for (;;) {
        await new Promise<void>((resolve) => {
          const timer = setTimeout(resolve, state.isDone ? 0 : POLL_MS);
          state.wake = () => {
            clearTimeout(timer);
            resolve();
          };
        });
        const { isDone } = state;
        if (watch.signal.aborted) deadline = Math.min(deadline, performance.now() + LAST_BYTES_MS);
        await watch.poll();
        if (isDone) return read;
        if (performance.now() > deadline) return 0;
      }
    },
    close: () => {
      pipe.close();
    },
  };
}
