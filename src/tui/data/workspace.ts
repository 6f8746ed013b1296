/** The files behind the UI: captures read, observations saved, reports written. */
import { existsSync, statSync } from "node:fs";
import { homedir } from "node:os";
import { basename, join, resolve } from "node:path";
import { assembleReport } from "../../pipeline/assemble.js";
import type { CheckOptions } from "../../pipeline/check.js";
import { digestFile } from "../../pipeline/digest-file.js";
import { followCapture, planFollowing } from "../../pipeline/follow/follow.js";
import type { JudgedRecording } from "../../pipeline/part-by-part.js";
import { allPaths, pathList } from "../../pipeline/input-files.js";
import { judgeFiles, judgeInBatch } from "../../pipeline/judge-files.js";
import { planBatch, recordingName, type Batch } from "../../pipeline/plan.js";
import type { Setup } from "../../pipeline/setup.js";
import { fileError, InputError } from "../../common/errors.js";
import { writeWhole } from "../../common/write-whole.js";
import type { Observation } from "../../inputs/inputs.js";
import { judgeCapture, type CaptureVerdicts } from "../../judge/judge-capture.js";
import { applyObservations } from "../../judge/verdict/observations.js";
import type { Report, Run, StepReport } from "../../result/report.js";
import { FORMATS } from "../../report/formats.js";
import { Capture, runAt, type Model } from "./model.js";
import type { Notice, Request } from "../state/state.js";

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

/** Reads a file's observations anew. It keeps the captures that it served, and a new file serves all. */
async function withObservations(
  { setup, recordings }: Batch,
  path: string,
  servesAll: boolean,
): Promise<Batch> {
  const { content, warnings } = (await import("../../inputs/observations.js")).readObservations(path);
  const users = recordings.filter((one) => one.setup.inputs.observations.includes(path));
  const scope = servesAll || users.length === 0 ? undefined : new Set(users.map(recordingName));
  const inputs = { ...setup.inputs, observations: pathList([...setup.inputs.observations, path]) };
  return {
    recordings,
    setup: {
      ...setup,
      inputs,
      usedInputs: setup.usedInputs?.map((one) =>
        one.path === path ? { ...one, sha256: digestFile(path) } : one,
      ),
      observations: [
        ...setup.observations.filter(({ file }) => file !== path),
        ...content.map((entry) => ({ ...entry, file: path, scope })),
      ],
      warnings: [...setup.warnings.filter((warning) => !warning.startsWith(`${path}:`)), ...warnings],
    },
  };
}

/** The discovered file that serves every capture, if there is one. */
function sharedObservations({ setup, recordings }: Batch): string | undefined {
  return setup.inputs.observations.find((path) =>
    recordings.every((one) => one.setup.inputs.observations.includes(path)),
  );
}

/** Answers go to the last observations file, which the first of them creates. */
function existingObservations(options: CheckOptions): { observations: string[]; last: string | undefined } {
  const given = pathList(options.observations);
  const last = given.at(-1);
  return { observations: given.filter((path) => path !== last || existsSync(path)), last };
}

function captureOf(
  { capture, recording, observedMessages }: JudgedRecording,
  setup: Setup,
): [string, Capture] {
  return [capture.name, new Capture(capture.name, recording, observedMessages, setup)];
}

/** A step that is still to come has been judged as missing, which the screen must not say. */
function withoutPendingFindings(run: Run): Run {
  const { pendingFrom } = run;
  if (pendingFrom === undefined) return run;
  const steps = run.steps.map((step, index): StepReport => {
    if (index < pendingFrom || step.verdict === "not-taken" || step.verdict === "none") return step;
    return { ...step, verdict: "not-reached", findings: [], timers: [] };
  });
  return { ...run, steps, needs: [] };
}

export class Workspace {
  /** Called when a followed capture has news for `takeNews`. */
  onNews: (() => void) | undefined;
  private following: Promise<void> | undefined;
  private news: { judged?: JudgedRecording; hasEnded?: true; error?: unknown } | undefined;

  private constructor(
    public model: Model,
    private batch: Batch,
    private verdicts: readonly CaptureVerdicts[],
  ) {}

  private get setup(): Setup {
    return this.batch.setup;
  }

  static async open(paths: readonly string[], options: CheckOptions): Promise<Workspace> {
    const { onProgress: show } = options;
    const { observations, last } = existingObservations(options);
    const batch = await planBatch(paths, { ...options, observations });
    const { recordings } = batch;
    const observationsPath = last ?? sharedObservations(batch);
    const verdicts: CaptureVerdicts[] = [];
    const captures = new Map<string, Capture>();
    for (const [index, { paths: files, setup }] of recordings.entries()) {
      const onProgress = (read: number, total: number | undefined): void =>
        show?.(total && (index + read / total) / recordings.length);
      try {
        const judged = await judgeFiles(files, setup, { onProgress });
        verdicts.push(judged);
        captures.set(...captureOf(judged, setup));
      } catch (error) {
        if (recordings.length === 1 || !(error instanceof InputError)) throw error;
        verdicts.push(await judgeInBatch(files, setup));
      }
    }
    const model = { report: assembleReport(batch.setup, verdicts), captures, observationsPath };
    return new Workspace(model, batch, verdicts);
  }

  /** Opens a capture that is still being written, and reads on until it ends or the signal comes. */
  static async follow(
    paths: readonly string[],
    options: CheckOptions,
    signal: AbortSignal,
  ): Promise<Workspace> {
    const { observations, last } = existingObservations(options);
    const batch = await planFollowing(paths, { ...options, observations }, signal);
    const report = assembleReport(batch.setup, []);
    const observationsPath = last ?? sharedObservations(batch);
    const workspace = new Workspace(
      { report, captures: new Map(), observationsPath, isFollowing: true },
      batch,
      [],
    );
    const tell = (news: Workspace["news"]): void => {
      workspace.news = { ...workspace.news, ...news };
      workspace.onNews?.();
    };
    const onUpdate = (judged: JudgedRecording): void => {
      tell({ judged });
    };
    workspace.following = followCapture(paths, batch.setup, {
      signal,
      withFields: true,
      keepMessages: true,
      onUpdate,
    }).then(
      (judged) => {
        tell({ judged, hasEnded: true });
      },
      (error: unknown) => {
        tell({ error });
      },
    );
    return workspace;
  }

  /**
   * Brings the model up to date with a followed capture, at a time that suits the caller. Returns whether it changed,
   * and throws what kept the capture from being read.
   */
  takeNews(): boolean {
    const { judged, hasEnded, error } = this.news ?? {};
    if (error !== undefined) throw error as Error;
    this.news = undefined;
    if (!judged) return false;
    this.verdicts = [judged];
    this.reassemble({ captures: new Map([captureOf(judged, this.setup)]), isFollowing: !hasEnded });
    return true;
  }

  /** The final report, once a followed capture has been read to its end. */
  async finish(): Promise<Report> {
    await this.following;
    this.takeNews();
    return this.model.report;
  }

  private reassemble(changes: Partial<Model>): void {
    const report = assembleReport(this.setup, this.verdicts);
    this.model = {
      ...this.model,
      ...changes,
      report: { ...report, runs: report.runs.map(withoutPendingFindings) },
    };
  }

  async observe({ seen, note, path: typed }: RequestOf<"observe">): Promise<Notice> {
    const path = writablePath(typed, this.inputPaths());
    const { run } = runAt(this.model, seen.run);
    const step = run.steps[seen.step]?.id ?? "";
    const entry = { test: run.test, step, run: run.number, verdict: seen.verdict, note };
    const { saveObservation } = await import("../../inputs/save-observation.js");
    const isFollowed = this.following !== undefined;
    // A pipe has no name, and a ring buffer's changes with each file.
    const hasName = !isFollowed || statSync(run.capture, { throwIfNoEntry: false })?.isFile();
    const capture = hasName ? this.nameFor({ ...entry, place: path }, seen.run, seen.step) : undefined;
    saveObservation(path, { ...entry, capture });
    this.batch = await withObservations(this.batch, path, isFollowed);
    this.reassemble({ observationsPath: path });

    const after = runAt(this.model, seen.run).run;
    if (after.steps[seen.step]?.observation?.verdict !== seen.verdict)
      return {
        text: `saved in ${path}, but another entry there outweighs it for step ${step}`,
        isError: true,
      };
    const outcome =
      after.pendingFrom === undefined ? `The run's verdict is ${after.verdict}.` : "The run goes on.";
    return { text: `Saved in ${path}. ${outcome}` };
  }

  /** Returns false, and writes nothing, where the file exists and may not be replaced. */
  async export(
    { format, path: typed, mayReplace }: RequestOf<"export">,
    render: (report: Report) => Promise<string | Uint8Array>,
  ): Promise<boolean> {
    const path = writablePath(typed, [
      ...this.inputPaths(),
      ...this.setup.inputs.observations,
      this.model.observationsPath,
    ]);
    if (!mayReplace && existsSync(path)) return false;
    // A followed capture was judged with its fields, since its messages cannot be read again.
    const needsFields = FORMATS[format].needsFields && !this.following;
    writeWhole(
      path,
      await render(needsFields ? this.reportWithFields() : assembleReport(this.setup, this.verdicts)),
    );
    return true;
  }

  private inputPaths(): (string | undefined)[] {
    const captures = this.batch.recordings.flatMap(({ paths, copies }) => [...paths, ...copies]);
    return [...captures, ...allPaths({ ...this.setup.inputs, observations: [] })];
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
    const verdicts = this.verdicts.map((plain, index) => {
      const { settings, test, ue } = this.batch.recordings[index]?.setup ?? this.setup;
      const recording = this.model.captures.get(plain.capture.name)?.recording;
      return recording ? judgeCapture(recording, settings, { test, ue, withFields: true }) : plain;
    });
    return assembleReport(this.setup, verdicts);
  }
}
