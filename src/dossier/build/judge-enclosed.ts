/** Judges one enclosed capture, and writes each run's evidence while the recording is at hand. */
import { existsSync, rmSync } from "node:fs";
import { digestFile } from "../../pipeline/digest-file.js";
import { captureStem } from "../../pipeline/intake/capture-names.js";
import { judgeFiles, judgeInBatch, type FileOptions } from "../../pipeline/judge-files.js";
import type { Setup } from "../../pipeline/setup.js";
import { InputError } from "../../common/errors.js";
import type { Recording } from "../../flows/recording.js";
import type { Run } from "../../result/report.js";
import type { FiledRun, JudgedCapture } from "../campaign/contents.js";
import type { EnclosedCapture } from "./enclose.js";
import { evidenceCaptures, ownSelection, wideSelection } from "./evidence-capture.js";
import { exposureWarnings } from "./exposure.js";
import { RUN_FILES, safeName, type PathNamer } from "../format/layout.js";
import { put } from "./staging.js";

export interface JudgedEnclosure extends JudgedCapture {
  readonly enclosed: EnclosedCapture;
}

export interface JudgeContext extends Pick<FileOptions, "onProgress"> {
  readonly folders: PathNamer;
}

function outcomeOf({ test, start, wireVerdict, steps }: Run): string {
  return JSON.stringify([test, start, wireVerdict, steps.map(({ id, verdict }) => [id, verdict])]);
}

/** Writes evidence, and tries it: nothing is claimed of it that judging it alone did not show. */
async function putEvidence(
  path: string,
  content: Buffer,
  run: Run,
  setup: Setup,
): Promise<FiledRun["evidence"]> {
  rmSync(path, { force: true });
  await put(path, content);
  const { runs } = await judgeInBatch([path], setup, { digest: false, withPassedRows: false });
  if (!runs.map(outcomeOf).includes(outcomeOf(run))) return "differs";
  return runs.length === 1 ? "this-run" : "with-other-runs";
}

async function fileRuns(
  runs: readonly Run[],
  recording: Recording,
  setup: Setup,
  folders: PathNamer,
): Promise<FiledRun[]> {
  const stem = captureStem(recording.files[0]?.path ?? "");
  const contents = await evidenceCaptures(runs.map(ownSelection), recording);
  const filed: FiledRun[] = [];
  for (const [at, run] of runs.entries()) {
    const folder = folders.claim(`runs/${safeName(run.test)}`, `${stem}_run-${run.number}`);
    const attempt = async (content: Buffer | undefined): Promise<FiledRun["evidence"]> =>
      content && run.evidenceFrames !== ""
        ? putEvidence(`${folder}/${RUN_FILES.evidence}`, content, run, setup)
        : "none";
    let evidence = await attempt(contents[at]);
    if (evidence === "differs") {
      evidence = await attempt((await evidenceCaptures([wideSelection(run, recording)], recording))[0]);
    }
    filed.push({ run, folder, evidence });
  }
  return filed;
}

function unreadable(enclosed: EnclosedCapture, setup: Setup, error: string): JudgedEnclosure {
  const files = enclosed.paths.map((path) => ({
    path,
    sha256: (existsSync(path) ? digestFile(path) : undefined) ?? "",
  }));
  return { enclosed, setup, files, error, runs: [], warnings: [] };
}

/** The working folder must be the dossier. */
export async function judgeEnclosed(
  enclosed: EnclosedCapture,
  setup: Setup,
  { folders, onProgress }: JudgeContext,
): Promise<JudgedEnclosure> {
  if (enclosed.error !== undefined) return unreadable(enclosed, setup, enclosed.error);
  let judged;
  try {
    judged = await judgeFiles(enclosed.paths, setup, { withFields: true, onProgress });
  } catch (error) {
    if (error instanceof InputError) return unreadable(enclosed, setup, error.message);
    throw error;
  }
  const { capture, runs, otherTraffic, warnings, recording } = judged;
  const filed = await fileRuns(runs, recording, setup, folders);
  const partial = filed.flatMap(({ folder, evidence }) =>
    evidence === "differs"
      ? `${folder}: the evidence capture alone gives other verdicts; use the original`
      : [],
  );
  return {
    enclosed,
    setup,
    files: capture.files.map(({ path, sha256 }) => ({
      path,
      sha256,
      originalSha256: enclosed.originals.get(path),
    })),
    verdicts: { capture, runs, otherTraffic, warnings },
    runs: filed,
    warnings: [...warnings, ...partial, ...(await exposureWarnings(enclosed, recording))],
  };
}
