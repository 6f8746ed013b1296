import { formatDuration } from "../common/duration.js";
import type { ObservedMessage } from "../flows/exchange.js";
import type { Pixit, PixitVocabulary } from "../inputs/inputs.js";
import { sameValue } from "../protocols/fields/equality.js";
import { schemeOf } from "../protocols/fields/uri.js";
import type { Parameter, RuleSet, TimerDefinition } from "../rules/model.js";
import type { TimerSetting } from "../result/report.js";

export const NO_PIXIT: Pixit = { values: new Map(), timersMs: new Map(), draft: false };

/** The origin of a figure that no specification gives. */
export const OUR_FIGURE = "mcverdict";

export function vocabularyOf(rules: RuleSet): PixitVocabulary {
  return { parameters: rules.parameters, timers: rules.timers.map(({ name }) => name) };
}

/** A parameter's value as a message of a sign-in has it. */
export interface StatedValue {
  readonly parameter: Parameter;
  readonly value: string;
  readonly field: string;
  /** The field only suggests it, as a domain suggests the names in it. It then disputes no PIXIT value. */
  readonly isDerived: boolean;
  readonly observed: ObservedMessage;
}

const NOTHING_STATED: ReadonlyMap<string, StatedValue> = new Map();

/** An identity may be written without its scheme on either side. */
function isSameValue({ parameter: { kind }, value }: StatedValue, given: string): boolean {
  const withScheme = (uri: string): string => (schemeOf(uri) === undefined ? `sip:${uri}` : uri);
  return kind === "uri" ? sameValue(kind, withScheme(value), withScheme(given)) : value === given;
}

/** The rules, with the lab's values. */
export class Settings {
  constructor(
    readonly rules: RuleSet,
    readonly pixit: Pixit,
    /** Put off, since most rows need no parameter. */
    private readonly stated = (): ReadonlyMap<string, StatedValue> => NOTHING_STATED,
  ) {}

  withStated(stated: () => ReadonlyMap<string, StatedValue>): Settings {
    return new Settings(this.rules, this.pixit, stated);
  }

  /** A draft's values came from the traffic, so they cannot vouch for it. */
  givenValue(name: string): string | undefined {
    return this.pixit.draft ? undefined : this.pixit.values.get(name);
  }

  confirmedValue(name: string): string | undefined {
    return this.givenValue(name) ?? this.stated().get(name)?.value;
  }

  /** Whether the SS stated another value than the PIXIT file gives. */
  contradicts(stated: StatedValue): boolean {
    const given = this.givenValue(stated.parameter.name);
    return (
      given !== undefined &&
      stated.observed.sender === "SS" &&
      !stated.isDerived &&
      !isSameValue(stated, given)
    );
  }

  /** The first such value, and the settings as they would be without the file's word on it. */
  dispute(names: readonly string[]): { stated: StatedValue; otherwise: Settings } | undefined {
    const disputed = names
      .flatMap((name) => this.stated().get(name) ?? [])
      .filter((one) => this.contradicts(one));
    const [stated] = disputed;
    const values = new Map(this.pixit.values);
    for (const { parameter } of disputed) values.delete(parameter.name);
    return stated && { stated, otherwise: new Settings(this.rules, { ...this.pixit, values }, this.stated) };
  }

  /** No capture can state it, so a row that needs it passes with a note. */
  isLabOnly(name: string): boolean {
    return this.rules.parameters.some((one) => one.name === name && one.labOnly);
  }

  isNeeded(name: string): boolean {
    const isOptional = this.rules.parameters.find((one) => one.name === name)?.optional ?? false;
    return !isOptional || this.pixit.values.has(name) || this.stated().has(name);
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
