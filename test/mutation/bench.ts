/** Judges scripts as runs of one test case, and ties the messages of a run to their steps. */
import { assembleReport } from "../../src/pipeline/assemble.js";
import { judgeFiles } from "../../src/pipeline/judge-files.js";
import { readSetup, type Setup } from "../../src/pipeline/setup.js";
import type { ObservedMessage } from "../../src/flows/exchange.js";
import type { Run, StepReport } from "../../src/result/report.js";
import { Settings } from "../../src/judge/settings.js";
import { hasStatus, type MessageStep, type TestCase } from "../../src/rules/model.js";
import { pcapFile, saveCapture } from "../support/network/capture-files.js";
import { PASSING_SAMPLES, SAMPLE_INPUTS } from "../support/judging/samples.js";
import { Script, type Line } from "../support/judging/script.js";

/** A capture file keeps microseconds. */
const SAME_TIME_SECONDS = 2e-6;

export interface Judged {
  readonly runs: readonly Run[];
  /** By the `id` that the report gives a message. */
  readonly observedMessages: readonly ObservedMessage[];
}

/** A message of a run, at its step. */
export interface BoundStep {
  readonly step: MessageStep;
  readonly report: StepReport;
  readonly messageId: number;
  readonly observed: ObservedMessage;
  /** The index of its line in the script. */
  readonly at: number;
  /** All chunks of its message, or only itself. */
  readonly chunks: readonly BoundStep[];
}

/** A run that messages are taken away from. */
export interface Specimen {
  readonly name: string;
  readonly bench: Bench;
  readonly script: Script;
  readonly run: Run;
  readonly boundSteps: readonly BoundStep[];
}

function isSentAs({ message }: ObservedMessage, { time }: Line): boolean {
  return Math.abs(message.first.time - time) < SAME_TIME_SECONDS;
}

export class Bench {
  private constructor(
    readonly setup: Setup,
    readonly test: TestCase,
  ) {}

  static async of(id: string): Promise<Bench> {
    const setup = await readSetup({ ...SAMPLE_INPUTS, test: id });
    return new Bench(setup, setup.test!);
  }

  /** A bench whose rules have this test case in place of the shipped one. */
  with(test: TestCase): Bench {
    const { rules, pixit } = this.setup.settings;
    const tests = rules.tests.map((one) => (one === this.test ? test : one));
    return new Bench({ ...this.setup, test, settings: new Settings({ ...rules, tests }, pixit) }, test);
  }

  get steps(): MessageStep[] {
    return this.test.steps.filter((step) => step.kind === "message");
  }

  async judge(script: Script): Promise<Judged> {
    const judged = await judgeFiles([saveCapture(pcapFile(script.frames()))], this.setup);
    const { runs } = assembleReport(this.setup, [judged]);
    return { runs, observedMessages: judged.observedMessages };
  }

  async specimen(name: string, script: Script): Promise<Specimen> {
    const { runs, observedMessages } = await this.judge(script);
    const [run] = runs;
    const boundSteps: BoundStep[] = [];
    for (const report of run.steps) {
      for (const { id: messageId, from, protocol } of report.messages) {
        const observed = observedMessages[messageId];
        const step = this.steps.find(
          (one) =>
            one.id === report.id &&
            one.from === from &&
            one.protocol === protocol &&
            hasStatus(one, observed.message.start),
        );
        if (!step) continue;
        const isLaterChunk = Number(observed.value("chunk/number")) > 1;
        const begun = boundSteps.findLast(
          (one) => one.step.from === from && one.observed.value("chunk/number"),
        );
        const chunks = isLaterChunk ? (begun!.chunks as BoundStep[]) : [];
        const at = script.lines.findIndex((line) => isSentAs(observed, line));
        chunks.push({ step, report, messageId, observed, at, chunks });
        boundSteps.push(chunks.at(-1)!);
      }
    }
    boundSteps.sort((a, b) => script.lines[a.at].time - script.lines[b.at].time);
    return { name, bench: this, script, run, boundSteps };
  }

  /** The passing samples of the test case, the plainest first. */
  async samples(): Promise<Specimen[]> {
    const names = PASSING_SAMPLES.filter((name) => name.startsWith(`${this.test.id}-`));
    const specimens: Specimen[] = [];
    for (const name of names.sort((a, b) => a.length - b.length))
      specimens.push(await this.specimen(name, await Script.of(name)));
    return specimens;
  }
}
