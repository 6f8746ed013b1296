/** Ties what the campaign says about runs to those runs: the simulator's verdicts, waivers, and attempts set aside. */
import { basename } from "node:path";
import { covers, describeIdleWaiver, hasExpired } from "../../judge/verdict/waivers.js";
import type { SavedRun } from "../../report/json/saved-report.js";
import type { Verdict } from "../../result/report.js";
import { namesFile, type Campaign, type RunChoice } from "./campaign.js";
import type { IndexedWaiver, SetAside } from "../format/dossier-index.js";

export interface Candidate {
  /** Missing for a capture that gave none. */
  readonly run?: SavedRun;
  /** The run's folder, or the name of a capture without a run. */
  readonly id: string;
  /** Its capture's files, where they came from. */
  readonly sources: readonly string[];
}

export interface Annotations {
  /** These two are by the candidate's id. */
  readonly simulatorVerdicts: ReadonlyMap<string, Verdict>;
  readonly setAside: ReadonlyMap<string, SetAside>;
  readonly waivers: IndexedWaiver[];
  readonly warnings: readonly string[];
}

/** A run without a start, in a capture that has no trace of its test, comes last. */
export function startOf({ run }: { readonly run?: SavedRun }): number {
  return Date.parse(run?.start ?? "") || Number.MAX_SAFE_INTEGER;
}

class Annotator {
  readonly warnings: string[] = [];

  constructor(
    private readonly campaign: Campaign,
    private readonly candidates: readonly Candidate[],
  ) {}

  simulatorVerdicts(): Map<string, Verdict> {
    const verdicts = new Map<string, Verdict>();
    for (const entry of this.campaign.simulatorVerdicts) {
      const subject = `the simulator's verdict (${entry.verdict}) for ${entry.test}`;
      for (const { id } of this.oneOf(entry, subject, (candidate) => candidate.id)) {
        if (verdicts.has(id)) this.warn(entry, `${subject} is for a run that has one, so it is ignored`);
        else verdicts.set(id, entry.verdict);
      }
    }
    return verdicts;
  }

  waivers(today: string): IndexedWaiver[] {
    return this.campaign.waivers.map((waiver) => {
      const { test, step, finding, accepts, by, date, reason, expires } = waiver;
      const isExpired = hasExpired(waiver, today);
      const runs = (isExpired ? [] : this.chosen(waiver))
        .filter(({ run }) =>
          run?.steps.some(({ id, findings }) => findings.some((one) => covers(waiver, id, one))),
        )
        .map(({ id }) => id);
      if (runs.length === 0)
        this.warn(waiver, describeIdleWaiver({ ...waiver, state: isExpired ? "expired" : "unused" }));
      return { test, step, finding, accepts, by, date, reason, expires, runs };
    });
  }

  /** The voided ones come first, so none of them can take another attempt's place. */
  setAside(): Map<string, SetAside> {
    const decisions = new Map<string, SetAside>();
    for (const entry of this.campaign.setAside) {
      const { state, by, date, reason, test, capture } = entry;
      const subject = `the ${state} attempt ${[test, capture].filter(Boolean).join(" in ")}`;
      const isWholeCapture = test === undefined && entry.run === undefined;
      for (const one of this.oneOf(entry, subject, ({ id, sources }) =>
        isWholeCapture ? sources.join() : id,
      )) {
        const replacement =
          state === "superseded" ? this.later(one, entry.replacement, decisions) : undefined;
        if (decisions.has(one.id)) this.warn(entry, `${subject} is set aside already`);
        else if (state === "superseded" && !replacement)
          this.warn(entry, `${subject} still counts: no later attempt of its test case takes its place`);
        else decisions.set(one.id, { state, by, date, reason, replacement: replacement?.id });
      }
    }
    return decisions;
  }

  private later(
    earlier: Candidate,
    capture: string | undefined,
    decisions: ReadonlyMap<string, SetAside>,
  ): Candidate | undefined {
    if (!earlier.run) return undefined;
    return this.chosen({ test: earlier.run.test, capture })
      .filter((one) => one.run?.start !== undefined && decisions.get(one.id)?.state !== "voided")
      .sort((a, b) => startOf(a) - startOf(b))
      .find((one) => earlier.run?.start === undefined || startOf(one) > startOf(earlier));
  }

  private chosen({ test, capture, run: number }: Omit<RunChoice, "place">): Candidate[] {
    return this.candidates.filter(
      ({ run, sources }) =>
        (test === undefined || test.toLowerCase() === run?.test.toLowerCase()) &&
        (number === undefined || Number(number) === run?.number) &&
        (capture === undefined || sources.some((path) => namesFile(capture, path, this.campaign))),
    );
  }

  /** What an entry names, if that is one thing. `identityOf` says what counts as one. */
  private oneOf(
    entry: RunChoice,
    subject: string,
    identityOf: (candidate: Candidate) => string,
  ): Candidate[] {
    const chosen = this.chosen(entry);
    if (new Set(chosen.map(identityOf)).size === 1) return chosen;
    const outcome =
      chosen.length === 0
        ? "matches no run"
        : `matches ${chosen.length} runs, so it applies to none; add "capture" or "run" to it`;
    this.warn(entry, `${subject} ${outcome}`);
    return [];
  }

  /** These go into the dossier, which names no folder of this machine. */
  private warn({ place }: RunChoice, text: string): void {
    this.warnings.push(`${basename(place)}: ${text}`);
  }
}

/** `today` (YYYY-MM-DD) decides which waivers have expired. */
export function annotate(campaign: Campaign, candidates: readonly Candidate[], today: string): Annotations {
  const annotator = new Annotator(campaign, candidates);
  return {
    simulatorVerdicts: annotator.simulatorVerdicts(),
    waivers: annotator.waivers(today),
    setAside: annotator.setAside(),
    warnings: annotator.warnings,
  };
}
