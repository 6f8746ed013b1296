import { formatDuration } from "../common/duration.js";
import type { Pixit, PixitVocabulary } from "../inputs/inputs.js";
import type { RuleSet, TimerDefinition } from "../rules/model.js";
import type { TimerSetting } from "../result/report.js";

export const NO_PIXIT: Pixit = { values: new Map(), timersMs: new Map(), draft: false };

/** The origin of a figure that no specification gives. */
export const OUR_FIGURE = "mcverdict";

export function vocabularyOf(rules: RuleSet): PixitVocabulary {
  return { parameters: rules.parameters, timers: rules.timers.map(({ name }) => name) };
}

/** The rules, with the lab's values. */
export class Settings {
  constructor(
    readonly rules: RuleSet,
    readonly pixit: Pixit,
  ) {}

  /** A draft's values came from the traffic, so they cannot vouch for it. */
  confirmedValue(name: string): string | undefined {
    return this.pixit.draft ? undefined : this.pixit.values.get(name);
  }

  isNeeded(name: string): boolean {
    return this.pixit.values.has(name) || !this.rules.parameters.find((one) => one.name === name)?.optional;
  }

  /** The MCData ID that XML keys are derived with. A draft's will do, since a wrong one opens nothing. */
  get keyUserId(): string | undefined {
    return this.pixit.values.get(this.rules.parameters.find(({ derivesKeys }) => derivesKeys)?.name ?? "");
  }

  /** `ofMs` is the timer that a default in percent is a share of. */
  timerMs(name: string, ofMs = 0): number {
    const timer = this.rules.timers.find((one) => one.name === name);
    return this.pixit.timersMs.get(name) ?? timer?.ms ?? (ofMs * (timer?.percent ?? 0)) / 100;
  }

  get timerSettings(): TimerSetting[] {
    return this.rules.timers.map((timer: TimerDefinition) => {
      const ms = this.pixit.timersMs.get(timer.name) ?? timer.ms;
      return {
        name: timer.name,
        value: ms === undefined ? `${timer.percent ?? 0}%` : formatDuration(ms),
        origin: this.pixit.timersMs.has(timer.name) ? "PIXIT file" : (timer.source ?? OUR_FIGURE),
      };
    });
  }
}
