/** Answers the matcher's questions from the decoded messages. It tells what a message is, and never judges it. */
import { memo } from "../../common/memo.js";
import type { Exchange } from "../../flows/exchange.js";
import { REPLACED_BY_RETRY } from "../../flows/retries.js";
import {
  hasStatus,
  isMandatory,
  isRequestStep,
  NOT_MCDATA,
  stepAnswersTo,
  type AwaitedStep,
  type Predicate,
  type Row,
  type TestCase,
} from "../../rules/model.js";
import { pathsOf } from "../../rules/references.js";
import { allHold, evaluate, type EvaluationContext, type Outcome } from "../evaluation/evaluate.js";
import { contextOf, MessageContext } from "../evaluation/message-context.js";
import { NO_PIXIT, Settings } from "../settings.js";
import { boundStepsOf } from "./binding.js";
import type { ClassifiedTraffic } from "./classified-traffic.js";
import type { Fit, Inspector, PathEntry, RequestEvent } from "./events.js";

/** Checks that say what kind of message it is. The others are about its time, its history or its protection. */
const TELLING_CHECKS = new Set(["present", "absent", "one-of", "none-of", "includes"]);

/** Test cases share most of their predicates, so a request's results are kept under the predicate's text. */
const textOf = memo(({ path, check, optional }: Predicate) => JSON.stringify([path, check, optional]));

/** The binding rows that look at the message alone; of the SS, those that make the stimulus. */
const fixedRowsOf = memo((step: AwaitedStep): Row[] =>
  (step.kind === "message" ? step.rows : []).filter(
    (row) =>
      isMandatory(row.basis) &&
      (step.from === "UE" || row.stimulus) &&
      TELLING_CHECKS.has(row.check.kind) &&
      [row, ...row.guards].flatMap(pathsOf).every(({ message }) => message === "self"),
  ),
);

/** The rows by which a request repeats a value of an earlier step. */
const echoRowsOf = memo((step: AwaitedStep): Row[] =>
  (step.kind === "message" ? step.rows : []).filter(
    ({ check }) =>
      check.kind === "same-as" &&
      (typeof check.path.message !== "string" || check.path.message.startsWith("peer-")),
  ),
);

/** Whether a predicate needs its field to be there, so that unrelated traffic does not meet it by default. */
function needsField({ check, optional }: Predicate): boolean {
  return optional !== true && check.kind !== "absent" && check.kind !== "none-of";
}

export class MessageInspector implements Inspector {
  /** A request under some settings, with what the predicates have said of it so far. */
  private readonly viewOf = memo((settings: Settings) =>
    memo((exchange: Exchange) => ({
      context: contextOf(exchange, settings, this.classified.traffic),
      states: new Map<string, Outcome["state"]>(),
    })),
  );
  /** A slip in the PIXIT file must not change which test case is recognised, so fixed rows are read without it. */
  private readonly withoutPixit: Settings;

  constructor(private readonly classified: ClassifiedTraffic) {
    this.withoutPixit = new Settings(classified.settings.rules, NO_PIXIT);
  }

  fit(event: RequestEvent, step: AwaitedStep, test: TestCase): Fit | undefined {
    if (event.sender !== step.from) return undefined;
    const isSameMethod = event.protocol === step.protocol && (event.method ?? step.start) === step.start;
    const mayBeWrong = (): boolean => !event.background && this.toleranceIn(test, event) === undefined;
    if (!isSameMethod) return event.isCaptured && mayBeWrong() ? "other-method" : undefined;
    if (event.background === "tolerated" && !this.asksFor(event, step, test)) return undefined;
    if (!event.isCaptured) return "unknown";
    const states = step.knownBy.map((predicate) => this.stateOf(predicate, event, this.classified.settings));
    if (states.includes("broken")) return mayBeWrong() ? "unlike" : undefined;
    if (states.some((state) => state !== "holds")) return "unknown";
    return event.sender === "SS" && !event.background && this.departures(event, step) > 0
      ? "altered"
      : "exact";
  }

  departures(event: RequestEvent, step: AwaitedStep): number {
    const stateOf = (predicate: Predicate): Outcome["state"] =>
      this.stateOf(predicate, event, this.withoutPixit);
    return fixedRowsOf(step).filter(
      (row) => stateOf(row) === "broken" && row.guards.every((guard) => stateOf(guard) === "holds"),
    ).length;
  }

  holds(
    predicates: readonly Predicate[],
    path: readonly PathEntry[],
    first: RequestEvent,
  ): boolean | undefined {
    const context = this.contextOn(path, first.exchanges[0]);
    let isKnown = true;
    for (const predicate of predicates) {
      const { state } = evaluate(predicate, context);
      if (state === "broken") return false;
      isKnown &&= state === "holds";
    }
    return isKnown || undefined;
  }

  refersBack({ step, event }: PathEntry, path: readonly PathEntry[]): boolean {
    const echoes = isRequestStep(step) ? echoRowsOf(step) : [];
    return echoes.length > 0 && allHold(echoes, this.contextOn(path, event?.exchanges[0]));
  }

  toleranceIn({ tolerates }: TestCase, { exchanges: [exchange] }: RequestEvent): string | undefined {
    return exchange && this.classified.classOf(exchange, tolerates)?.name;
  }

  parameter(name: string): string | undefined {
    return this.classified.settings.confirmedValue(name);
  }

  timerMs(name: string): number {
    return this.classified.settings.timerMs(name);
  }

  /** A step outranks background traffic where it asks for just that, and not for any request of the method. */
  private asksFor(event: RequestEvent, step: AwaitedStep, test: TestCase): boolean {
    const [exchange] = event.exchanges;
    const reason = exchange && this.classified.tolerated.get(exchange);
    if (!exchange || reason === undefined || step.outranks.includes(reason)) return true;
    if (reason === REPLACED_BY_RETRY) {
      return test.steps.some(
        (answer) =>
          answer.kind === "message" &&
          stepAnswersTo(step, answer.answers ?? "") &&
          event.statuses.some((status) => !status.startsWith("1") && hasStatus(answer, status)),
      );
    }
    const { settings } = this.classified;
    if (reason === NOT_MCDATA)
      return step.knownBy.some((one) => needsField(one) && this.stateOf(one, event, settings) === "holds");
    return settings.rules.traffic.tolerated.some(
      ({ name, predicates }) => name === reason && predicates.length === 0,
    );
  }

  private stateOf(predicate: Predicate, event: RequestEvent, settings: Settings): Outcome["state"] {
    const [exchange] = event.exchanges;
    if (!exchange) return "hidden";
    const { context, states } = this.viewOf(settings)(exchange);
    const text = textOf(predicate);
    let state = states.get(text);
    if (state === undefined) states.set(text, (state = evaluate(predicate, context).state));
    return state;
  }

  private contextOn(path: readonly PathEntry[], exchange: Exchange | undefined): EvaluationContext {
    const { settings, traffic } = this.classified;
    return new MessageContext(
      { settings, traffic, boundSteps: boundStepsOf(path) },
      { exchange, observed: exchange?.request },
    );
  }
}
