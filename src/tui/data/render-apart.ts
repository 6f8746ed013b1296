/**
 * Renders a report on another thread, since a long PDF would block the keys, Ctrl-C included.
 * This file is also that thread's script, so it must only be imported dynamically: the bundler then
 * gives it a file of its own.
 */
import { once } from "node:events";
import { isMainThread, parentPort, Worker, workerData } from "node:worker_threads";
import { InputError } from "../../common/errors.js";
import type { Report } from "../../result/report.js";
import { FORMATS, type FormatName } from "../../report/formats.js";

interface Job {
  readonly format: FormatName;
  readonly report: Report;
}

type Result = { readonly content: string | Uint8Array } | { readonly refusal: string };

export async function renderApart(
  format: FormatName,
  report: Report,
  signal: AbortSignal,
): Promise<string | Uint8Array> {
  const worker = new Worker(new URL(import.meta.url), { workerData: { format, report } satisfies Job });
  worker.unref();
  try {
    const [result] = (await once(worker, "message", { signal })) as [Result];
    if ("refusal" in result) throw new InputError(result.refusal);
    return result.content;
  } finally {
    void worker.terminate();
  }
}

async function resultOf({ format, report }: Job): Promise<Result> {
  try {
    return { content: await FORMATS[format].render(report) };
  } catch (error) {
    if (error instanceof InputError) return { refusal: error.message };
    throw error;
  }
}

if (!isMainThread) parentPort?.postMessage(await resultOf(workerData as Job));
