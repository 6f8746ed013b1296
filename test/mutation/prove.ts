/** Runs the mutants of a test case, and counts how they end. */
import { createHash } from "node:crypto";
import { describePredicate } from "../../src/rules/describe.js";
import type { MessageStep, Row } from "../../src/rules/model.js";
import { formatPath } from "../../src/rules/path.js";
import type { Script } from "../support/script.js";
import type { Bench, Judged, Specimen } from "./bench.js";
import { dropsOf, examineDrop } from "./drops.js";
import { findGround, UNBREAKABLE } from "./ground.js";
import { examine, mutantsOf } from "./row-mutants.js";

export class Proof {
  readonly counts = new Map<string, number>();
  /** One line for each mutant that survived, got a wrong verdict, or could not be built. */
  readonly failures: string[] = [];
  /** The rows whose own finding was seen, and those that owe one at some other step. */
  readonly killed = new Set<string>();
  readonly owed = new Set<string>();

  /** Mutants are made from the samples' rules, and judged on `judging`. */
  constructor(
    private readonly samples: readonly Specimen[],
    private readonly judging: Bench,
  ) {}

  async rows(step: MessageStep, rows: readonly Row[] = step.rows): Promise<void> {
    // Rows about one field often share a mutant.
    const verdicts = new Map<string, Judged>();
    const judge = async (script: Script): Promise<Judged> => {
      const key = script.lines
        .reduce((hash, line) => hash.update(line.transport + line.text), createHash("sha1"))
        .digest("hex");
      if (!verdicts.has(key)) verdicts.set(key, await this.judging.judge(script));
      return verdicts.get(key)!;
    };
    for (const row of rows) {
      const rule = `${formatPath(row.path)}: ${describePredicate(row)} (${row.place})`;
      const name = `step ${step.key} (${step.from}), ${rule}`;
      this.count("rows");
      await this.attempt(name, async () => {
        const reason = Object.entries(UNBREAKABLE).find(([, holds]) =>
          holds(this.samples[0].bench, step, row),
        );
        if (reason?.[0] === "copies a fail") this.owed.add(rule);
        if (reason) return this.count(reason[0]);
        for (const mutant of mutantsOf(await findGround(this.samples, step, row), row)) {
          this.count("mutants");
          await this.attempt(`${name}, ${mutant.how} in ${mutant.specimen.name}`, async () => {
            const kill = examine(mutant, await judge(mutant.script));
            this.count(kill);
            if (kill !== "as malformed") this.killed.add(rule);
          });
        }
      });
    }
  }

  async drops(step: MessageStep): Promise<void> {
    this.count("steps");
    for (const specimen of this.samples) {
      for (const drop of specimen.boundSteps.flatMap((boundStep) =>
        boundStep.step === step ? dropsOf(specimen, boundStep) : [],
      )) {
        this.count("drops");
        await this.attempt(`step ${step.key} (${step.from}), ${drop.how} in ${specimen.name}`, async () =>
          examineDrop(drop, await this.judging.judge(drop.script)),
        );
      }
    }
  }

  private count(what: string): void {
    this.counts.set(what, (this.counts.get(what) ?? 0) + 1);
  }

  private async attempt(name: string, work: () => Promise<void>): Promise<void> {
    try {
      await work();
    } catch (error) {
      this.failures.push(`${name}: ${(error as Error).message}`);
    }
  }
}
