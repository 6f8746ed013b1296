/** The files behind the UI: captures read, observations saved, reports written. */
import { existsSync, statSync } from "node:fs";
import { homedir } from "node:os";
import { basename, join, resolve } from "node:path";
import { assembleReport } from "../pipeline/assemble.js";
import type { CheckOptions } from "../pipeline/check.js";
import { judgeFiles, judgeInBatch, listRecordings } from "../pipeline/judge-files.js";
import { readSetup, type Setup } from "../pipeline/setup.js";
import { fileError, InputError } from "../common/errors.js";
import { writeWhole } from "../common/write-whole.js";
import type { Observation } from "../inputs/inputs.js";
import { judgeCapture, type CaptureVerdicts } from "../judge/judge-capture.js";
import { applyObservations } from "../judge/verdict/observations.js";
import type { Report, Run } from "../result/report.js";
import { FORMATS } from "../report/formats.js";
import { Capture, runAt, type Model } from "./model.js";
import type { Notice, Request } from "./state.js";

type RequestOf<Kind> = Omit<Extract<Request, { kind: Kind }>, "kind">;

/** By identity and not by name, so that a link is no way around it. */
function identityOf(path: string): string {
  const stats = existsSync(path) ? statSync(path) : undefined;
  return stats ? `${stats.dev} ${stats.ino}` : resolve(path);
}

/** A typed name as a path that may be written to. No shell has been there to expand `~`. */
function writablePath(typed: string, inputs: readonly (string | undefined)[]): string {
  const name = typed.trim();
  if (name === "" || name === "-") throw new InputError("give the name of a file");
  const path = name.startsWith("~/") ? join(homedir(), name.slice(2)) : name;
  try {
    if (statSync(path, { throwIfNoEntry: false })?.isFile() === false)
      throw new InputError(`${path}: this is not a regular file`);
  } catch (error) {
    throw fileError(path, "write", error);
  }
  if (inputs.some((input) => input !== undefined && identityOf(input) === identityOf(path)))
    throw new InputError(`${path}: this is one of the inputs; choose another name`);
  return path;
}

/** A file that does not exist yet is made by the first observation. */
async function withObservations(bare: Setup, path: string | undefined): Promise<Setup> {
  if (path === undefined || !existsSync(path)) return bare;
  const { content, warnings } = (await import("../inputs/observations.js")).readObservations(path);
  const inputs = { ...bare.inputs, observations: path };
  return { ...bare, inputs, observations: content, warnings: [...bare.warnings, ...warnings] };
}

export class Workspace {
  private constructor(
    public model: Model,
    private setup: Setup,
    /** The setup without its observations. */
    private readonly bare: Setup,
    private readonly verdicts: readonly CaptureVerdicts[],
    private readonly capturePaths: readonly string[],
  ) {}

  static async open(paths: readonly string[], options: CheckOptions): Promise<Workspace> {
    const { observations: observationsPath, onProgress: show } = options;
    const bare = await readSetup({ ...options, observations: undefined });
    const setup = await withObservations(bare, observationsPath);
    const recordings = listRecordings(paths, options.merge);
    const verdicts: CaptureVerdicts[] = [];
    const captures = new Map<string, Capture>();
    for (const [index, files] of recordings.entries()) {
      const onProgress = (read: number, total: number | undefined): void =>
        show?.(total && (index + read / total) / recordings.length);
      try {
        const judged = await judgeFiles(files, setup, { onProgress });
        verdicts.push(judged);
        captures.set(
          judged.capture.name,
          new Capture(judged.capture.name, judged.recording, judged.observedMessages),
        );
      } catch (error) {
        if (recordings.length === 1 || !(error instanceof InputError)) throw error;
        verdicts.push(await judgeInBatch(files, setup));
      }
    }
    const model = { report: assembleReport(setup, verdicts), captures, observationsPath };
    return new Workspace(model, setup, bare, verdicts, recordings.flat());
  }

  async observe({ seen, note, path: typed }: RequestOf<"observe">): Promise<Notice> {
    const path = writablePath(typed, this.inputPaths());
    const { run } = runAt(this.model, seen.run);
    const step = run.steps[seen.step]?.id ?? "";
    const entry = { test: run.test, step, run: run.number, verdict: seen.verdict, note };
    const { saveObservation } = await import("../inputs/save-observation.js");
    saveObservation(path, {
      ...entry,
      capture: this.nameFor({ ...entry, place: path }, seen.run, seen.step),
    });
    this.setup = await withObservations(this.bare, path);
    this.model = { ...this.model, report: assembleReport(this.setup, this.verdicts), observationsPath: path };

    const after = runAt(this.model, seen.run).run;
    if (after.steps[seen.step]?.observation?.verdict !== seen.verdict)
      return {
        text: `saved in ${path}, but another entry there outweighs it for step ${step}`,
        isError: true,
      };
    return { text: `Saved in ${path}. The run's verdict is ${after.verdict}.` };
  }

  /** Returns false, and writes nothing, where the file exists and may not be replaced. */
  async export(
    { format, path: typed, mayReplace }: RequestOf<"export">,
    render: (report: Report) => Promise<string | Uint8Array>,
  ): Promise<boolean> {
    const path = writablePath(typed, [...this.inputPaths(), this.model.observationsPath]);
    if (!mayReplace && existsSync(path)) return false;
    writeWhole(path, await render(FORMATS[format].needsFields ? this.reportWithFields() : this.model.report));
    return true;
  }

  private inputPaths(): (string | undefined)[] {
    const { pixit, keys, keylog } = this.setup.inputs;
    return [...this.capturePaths, pixit, keys, keylog];
  }

  /**
   * The name of a run's capture by which an entry applies to that run and to no other: the one that the
   * file already has for it, or else the file's own name, which holds from any folder, or else its path.
   */
  private nameFor(entry: Observation, runIndex: number, stepIndex: number): string {
    const { run, capture } = runAt(this.model, runIndex);
    const runs: readonly Run[] = this.verdicts.flatMap((verdicts) => verdicts.runs);
    const path = capture.recording.files[0]?.path ?? run.capture;
    const used = this.setup.observations
      .filter(
        ({ test, step, run: number }) =>
          test === entry.test && step.toLowerCase() === entry.step.toLowerCase() && number === entry.run,
      )
      .flatMap((other) => other.capture ?? []);
    const name = [...used, basename(path), path].find(
      (one) =>
        applyObservations(runs, [{ ...entry, capture: one }]).runs[runIndex]?.steps[stepIndex]?.observation,
    );
    if (name !== undefined) return name;
    throw new InputError(
      `${path}: an entry could not tell this capture from another one of the batch; open it alone`,
    );
  }

  private reportWithFields(): Report {
    const { settings, test, ue } = this.setup;
    const verdicts = this.verdicts.map((plain) => {
      const recording = this.model.captures.get(plain.capture.name)?.recording;
      return recording ? judgeCapture(recording, settings, { test, ue, withFields: true }) : plain;
    });
    return assembleReport(this.setup, verdicts);
  }
}
