/** Takes a step's message away, and works out the verdict from the table of verdicts and the rules. */
import type { Run, Verdict } from "../../src/result/report.js";
import { isRequestStep, stepAnswersTo, type MessageStep } from "../../src/rules/model.js";
import type { Line, Script } from "../support/judging/script.js";
import type { Bench, BoundStep, Specimen } from "./bench.js";
import { describeRun } from "./prove-row.js";

export interface Drop {
  readonly how:
    "missed by the capture" | "the capture ends early" | "silence past the guard time" | "left out";
  readonly script: Script;
  readonly verdict: Verdict;
  /** With the message gone, nothing may show which of several branches it would have taken. */
  readonly steps: readonly string[];
  /** A message that lacks a chunk is wrong at its other chunks too. */
  readonly chunkSteps: readonly string[];
}

/** When a datagram that gets no answer is sent again (RFC 3261 17.1). */
const REPEAT_SECONDS = [0.5, 1.5, 3.5, 7.5, 11.5, 15.5, 19.5, 23.5, 27.5, 31.5];
const SHORT_TAIL_SECONDS = 1;

function requestOf(boundStep: BoundStep, all: readonly BoundStep[]): BoundStep {
  const { answers } = boundStep.step;
  const answered = all
    .slice(0, all.indexOf(boundStep))
    .findLast(({ step }) => answers !== undefined && stepAnswersTo(step, answers));
  return answered ? requestOf(answered, all) : boundStep;
}

/** A pre-test case leaves open which messages must come, so all that is sure is that a loss fails no UE. */
function hasExactSteps({ bench: { test } }: Specimen): boolean {
  return test.basis === "text" || test.basis === "suite";
}

class Dropper {
  private readonly step: MessageStep;
  private readonly before: readonly BoundStep[];
  private readonly after: readonly BoundStep[];
  /** The message, and those that answer it. */
  private readonly gone: readonly BoundStep[];

  constructor(
    private readonly specimen: Specimen,
    private readonly boundStep: BoundStep,
  ) {
    const { boundSteps } = specimen;
    this.step = boundStep.step;
    this.before = boundSteps.slice(0, boundSteps.indexOf(boundStep));
    const later = boundSteps.slice(boundSteps.indexOf(boundStep) + 1);
    const request = requestOf(boundStep, boundSteps);
    this.gone = [boundStep, ...later.filter((one) => requestOf(one, boundSteps) === request)];
    this.after = later.filter((one) => !this.gone.includes(one));
  }

  drops(): Drop[] {
    if (!hasExactSteps(this.specimen)) return [this.missed(), this.cutShort()];
    const drops = [this.missed(), this.cutShort(), this.silent()];
    // Without the INVITE or its answer there is no session in which anything could follow.
    const setsUpSession = this.gone.some(({ step }) => step.start === "ACK") && this.step.start !== "ACK";
    return this.after.length > 0 && !setsUpSession ? [...drops, this.leftOut()] : drops;
  }

  private drop(how: Drop["how"], isUesFault: boolean, edit: (script: Script, line: Line) => void): Drop {
    const script = this.specimen.script.copy();
    edit(script, script.lines[this.boundStep.at]);
    const chunkSteps = this.boundStep.chunks.flatMap(({ step }) =>
      this.boundStep.chunks.length > 1 ? step.id : [],
    );
    return {
      how,
      script,
      verdict: isUesFault ? "fail" : "inconclusive",
      steps: this.alternatives(),
      chunkSteps,
    };
  }

  private missed(): Drop {
    return this.drop("missed by the capture", false, (_, line) => (line.isLost = true));
  }

  private cutShort(): Drop {
    return this.drop("the capture ends early", false, (script, line) => {
      script.stopAt(line).tailSeconds = SHORT_TAIL_SECONDS;
    });
  }

  private silent(): Drop {
    const isDue = this.canBeBlamed([]) && !this.step.waitsOnUser;
    return this.drop("silence past the guard time", isDue, (script, line) => {
      script.stopAt(line);
      this.repeatUnanswered(script);
      script.tailSeconds = (2 * this.specimen.bench.setup.settings.timerMs("guard")) / 1000;
    });
  }

  private leftOut(): Drop {
    const goesOn =
      !this.step.waitsOnUser || this.after.some(({ step }) => step.from === "UE" && isRequestStep(step));
    return this.drop("left out", this.canBeBlamed(this.after) && goesOn, (script) => {
      // With a request go its provisional answers.
      const between = script.lines.slice(this.boundStep.at, this.gone.at(-1)!.at);
      const provisional = between.filter(({ label }) => / 1\d\d$/.test(label));
      const lines = [...this.gone.map(({ at }) => script.lines[at]), ...provisional];
      this.repeatUnanswered(script);
      script.remove(...lines);
    });
  }

  /** A peer that did not repeat its datagram would be acting as if it had the answer. */
  private repeatUnanswered(script: Script): void {
    const awaiting = this.before.findLast(({ step }) => step.protocol === this.step.protocol);
    const line = awaiting && script.lines[awaiting.at];
    if (isRequestStep(this.step) || line?.transport !== "UDP") return;
    for (const seconds of REPEAT_SECONDS) script.insertAfter(line, line, seconds);
  }

  /** It is the UE's, the test has begun, and the capture shows its protocol readable in both directions. */
  private canBeBlamed(later: readonly BoundStep[]): boolean {
    const { lines } = this.specimen.script;
    const seen = [...this.before, ...later]
      .filter(({ step }) => step.protocol === this.step.protocol)
      .map(({ at }) => lines[at]);
    // A connection shows both directions by its acknowledgements.
    const isReadable =
      seen.some(({ link }) => link) || new Set(seen.map(({ source }) => source.address)).size > 1;
    return this.step.from === "UE" && this.before.length > 0 && isReadable;
  }

  /** The step. Where steps branch, repeat or run in parallel, also those that may stand in its place. */
  private alternatives(): string[] {
    const isFixed = (step?: MessageStep) => step?.enclosures.every(({ kind }) => kind === "sequence") ?? true;
    const previous = this.before.at(-1)?.step;
    const { steps } = this.specimen.bench;
    const from =
      previous && isFixed(previous)
        ? steps.indexOf(previous) + 1
        : steps.findLastIndex((step) => isFixed(step) && step.index < (previous?.index ?? 0)) + 1;
    const to = steps.findIndex((step) => isFixed(step) && step.index >= this.step.index);
    return steps.slice(from, to < 0 ? undefined : to + 1).map(({ id }) => id);
  }
}

function dropsOf(specimen: Specimen, boundStep: BoundStep): Drop[] {
  return new Dropper(specimen, boundStep).drops();
}

function complaint({ verdict, steps, chunkSteps }: Drop, run: Run, isExact: boolean): string | undefined {
  if (!isExact) return run.wireVerdict === "fail" ? "the run should not fail" : undefined;
  if (run.wireVerdict !== verdict) return `the run should be ${verdict}`;
  if (!run.steps.some((step) => steps.includes(step.id) && step.verdict === verdict))
    return `step ${steps.join(" or ")} should be ${verdict}`;
  const failed = run.steps.filter((step) => step.verdict === "fail");
  return failed.length > 1 && failed.some(({ id }) => !chunkSteps.includes(id))
    ? "another step fails"
    : undefined;
}

/** The samples' own rules say what to expect, and `judging` gives the verdicts. */
export async function wrongVerdicts(samples: readonly Specimen[], judging: Bench): Promise<string[]> {
  const wrong: string[] = [];
  for (const specimen of samples) {
    for (const boundStep of specimen.boundSteps) {
      for (const drop of dropsOf(specimen, boundStep)) {
        const { runs } = await judging.judge(drop.script);
        const cause =
          runs.length === 1
            ? complaint(drop, runs[0], hasExactSteps(specimen))
            : `there are ${runs.length} runs`;
        const name = `${specimen.name}, step ${boundStep.step.key} (${boundStep.step.from}), ${drop.how}`;
        if (cause !== undefined) wrong.push(`${name}: ${cause}, and ${runs.map(describeRun).join(", ")}`);
      }
    }
  }
  return wrong;
}
