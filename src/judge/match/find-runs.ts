/** Runs the matcher over a UE's traffic, and gives what it finds in terms of exchanges. */
import { groupBy } from "../../common/grouping.js";
import { memo } from "../../common/memo.js";
import type { Stamp } from "../../common/stamp.js";
import type { Exchange } from "../../flows/exchange.js";
import type { NamedCondition, RuleSet, TestCase } from "../../rules/model.js";
import { boundStepsOf, type Binding } from "./binding.js";
import { isWhole, requestsOf } from "./candidate.js";
import type { ClassifiedTraffic } from "./classified-traffic.js";
import type { Inspector } from "./events.js";
import { Matcher, type MatchedPath, type MatchedRun } from "./matcher.js";
import { MessageInspector } from "./message-inspector.js";
import { readEvents } from "./read-events.js";
import { isWrongKind } from "./reading.js";
import { TestIndex } from "./test-index.js";

const MISFIT = "the start of this traffic is missing, and it may be another test case's";

export interface FoundRun {
  readonly binding: Binding;
  /** The same traffic under the other test cases that it fits equally well. */
  readonly alternatives: readonly Binding[];
  /** The condition by which the traffic declares itself another test case's. */
  readonly otherService?: NamedCondition | undefined;
  /** False where the traffic is no run, and the binding only shows the nearest test case. */
  readonly isRun: boolean;
  /** Whether it is only what remains of a run of the test case that was asked for. */
  readonly isRemnant: boolean;
  /** Whether every request of the path has come. */
  readonly isComplete: boolean;
  /** Why no fail in it can be trusted. */
  readonly doubt?: string | undefined;
}

export interface Found {
  readonly runs: readonly FoundRun[];
  /** MCData requests that no run has, by session or one by one. */
  readonly unclaimed: readonly (readonly Exchange[])[];
  /** The first frame of what further traffic could still change. Undefined where everything is settled. */
  readonly openFrom: number | undefined;
}

const indexOf = memo(({ tests }: RuleSet) => new TestIndex(tests));

function bindingOf({ test, path, surplus }: MatchedPath, inspector: Inspector): Binding {
  const tolerated = new Map<Exchange, string>();
  const unwanted = surplus.filter((event) => {
    const reason = inspector.toleranceIn(test, event);
    if (reason !== undefined) for (const exchange of event.exchanges) tolerated.set(exchange, reason);
    return reason === undefined;
  });
  const events = new Set([...path.flatMap(({ event }) => event ?? []), ...unwanted]);
  return {
    test,
    boundSteps: boundStepsOf(path),
    surplus: unwanted.flatMap(({ exchanges }) => exchanges.slice(0, 1)),
    requests: new Set([...events].flatMap(({ exchanges }) => exchanges)),
    tolerated,
  };
}

/** A request that only stands in place of another kind does not show that anybody ran this test case. */
function hasOwnRequest({ path }: MatchedRun): boolean {
  return path.some(({ event, fit }) => event !== undefined && fit !== "other-method");
}

/** Without the SS's first requests, little shows that it was running this test case at all. */
function lacksOpeningOfSs(run: MatchedRun): boolean {
  const requests = requestsOf(run);
  const missing = requests.slice(
    0,
    requests.findIndex(({ event }) => event),
  );
  return requestsOf({ path: missing }, "SS").length > 0;
}

/**
 * With `asked`, traffic that only resembles that test case is a run of it. So is the remnant of a run, if there is no
 * other run of it. `end` is how far the capture reaches.
 */
export function findRuns(
  classified: ClassifiedTraffic,
  asked: TestCase | undefined,
  end: Stamp | undefined,
  rules = classified.settings.rules,
): Found {
  const inspector = new MessageInspector(classified);
  const matched: MatchedRun[] = [];
  const unexplained: Exchange[] = [];
  const matcher = new Matcher(
    indexOf(rules),
    inspector,
    { run: (run) => matched.push(run), unexplained: ({ exchanges }) => unexplained.push(...exchanges) },
    asked,
  );
  let last: { at: Stamp | undefined; time: number } = { at: undefined, time: 0 };
  for (const event of readEvents(classified)) {
    matcher.accept(event);
    last = { at: event.exchanges[0]?.at, time: event.time };
  }
  if (last.at && end)
    matcher.advanceTo(last.time + Math.max(0, classified.traffic.clock.secondsBetween(last.at, end)));
  const { openFrom } = matcher;
  matcher.finish();

  const hasWholeRun = matched.some(({ test, isRemnant }) => test === asked && !isRemnant);
  const runs = matched.map((run): FoundRun => {
    const hasMisfit = run.surplus.length > 0 || run.path.some(({ fit }) => isWrongKind(fit));
    return {
      binding: bindingOf(run, inspector),
      alternatives: run.alternatives.map((alternative) => bindingOf(alternative, inspector)),
      otherService: run.otherService,
      isRun: run.isRun && (run.test === asked || hasOwnRequest(run)) && !(run.isRemnant && hasWholeRun),
      isRemnant: run.isRemnant,
      isComplete: isWhole(run),
      doubt: (run.isRemnant && hasMisfit) || (!asked && lacksOpeningOfSs(run)) ? MISFIT : undefined,
    };
  });
  return {
    runs,
    unclaimed: [...groupBy(unexplained, (exchange) => exchange.session ?? exchange).values()],
    openFrom,
  };
}
