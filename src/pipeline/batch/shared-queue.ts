/** A count in shared memory, by which each thread takes its next job without waiting for a busy main thread. */
export type Queue = Int32Array;

export function newQueue(): Queue {
  return new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT));
}

/** The jobs that no other thread has taken, each with its place in the list. */
export function* takeFrom<Job>(queue: Queue, jobs: readonly Job[]): Generator<[index: number, job: Job]> {
  for (;;) {
    const index = Atomics.add(queue, 0, 1);
    const job = jobs[index];
    if (job === undefined) return;
    yield [index, job];
  }
}
