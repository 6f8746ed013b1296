/**
 * Hand-built events for the matcher, with no capture behind them.
 *
 * An event is written `UE MESSAGE sds=READ`: its sender, its method, then any of
 * - `kind` or `kind=value`. A step knows the kind by `known-by: {reason: kind}`, and wants the value that is its `text`.
 *   The kind `?` cannot be read;
 * - `@name`, its dialog; `#id`, the identifier that a notification repeats; `>486`, a response (by default 200);
 * - `+40`, seconds since the event before it; `(first,last)`, its chunks; `~`, tolerated; `~~`, a keep-alive.
 */
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect } from "vitest";
import { compileRules } from "../../../src/rules/compile.js";
import { findRuleFiles } from "../../../src/rules/read/files.js";
import { Matcher, type MatchedRun } from "../../../src/judge/match/matcher.js";
import { TestIndex } from "../../../src/judge/match/test-index.js";
import { stepAnswersTo, type TestCase } from "../../../src/rules/model.js";

const PROTOCOLS = { SEND: "msrp", GET: "http", POST: "http" };
const TIMERS = { guard: 30_000, TDU2: 15_000 };

export function eventsOf(lines: readonly string[]) {
  const dialogs = new Map<string, object>();
  let time = 0;
  return lines.map((line, position) => {
    const [sender, method, ...words] = line.split(" ");
    const marked = (mark: string) =>
      words.filter((word) => word.startsWith(mark)).map((word) => word.slice(1));
    const [kind, value] = words.find((word) => /^[a-z?]/.test(word))?.split("=") ?? [];
    const [name] = marked("@");
    const opensDialog = name !== undefined && !dialogs.has(name) && ["INVITE", "SUBSCRIBE"].includes(method);
    if (name !== undefined && !dialogs.has(name)) dialogs.set(name, {});
    time += Number(marked("+")[0] ?? 0.1);
    return {
      ...{ sender, method, kind, value, id: marked("#")[0], protocol: PROTOCOLS[method] ?? "sip" },
      ...{
        frame: position + 1,
        lastFrame: position + 1,
        time,
        lastTime: time,
        isCaptured: true,
        isWhole: true,
      },
      statuses: marked(">").length > 0 ? marked(">") : ["200"],
      dialog: dialogs.get(name),
      opensDialog,
      endsDialog: !lines
        .slice(position + 1, position + 20)
        .some((later) => later.split(" ").includes(`@${name}`)),
      chunks: method === "SEND" ? (marked("(")[0]?.slice(0, -1).split(",") ?? ["only"]) : undefined,
      background: words.includes("~") ? "tolerated" : words.includes("~~") ? "spare" : undefined,
      exchanges: [],
    };
  });
}

function inspectorWith(pixit: Record<string, string>) {
  const departures = (event, step) =>
    Number(step.description !== "" && event.value !== step.description && event.value !== "?");
  const literal = ({ check }) => check.operands?.[0].text;
  return {
    departures,
    fit(event, step) {
      const wrong = (fit: string) => (event.background ? undefined : fit);
      if (event.sender !== step.from) return undefined;
      if (event.method !== step.start) return wrong("other-method");
      if (event.kind === "?") return "unknown";
      if (step.knownBy.some((predicate) => literal(predicate) !== event.kind)) return wrong("unlike");
      return event.sender === "SS" && departures(event, step) > 0 ? "altered" : "exact";
    },
    /** `step 1:reason` is that request's kind, and `step 1:version` its value. */
    holds(predicates, path) {
      const results = predicates.map((predicate) => {
        const { message, segments } = predicate.path;
        if (message === "self") return true;
        const { event } = path.find(({ step }) => stepAnswersTo(step, message.steps[0])) ?? {};
        const actual = segments[0].name === "reason" ? event?.kind : event?.value;
        if (actual === undefined || actual === "?") return undefined;
        return (actual === literal(predicate)) !== (predicate.check.kind === "none-of");
      });
      return results.includes(false) ? false : results.includes(undefined) ? undefined : true;
    },
    refersBack: (entry, path) =>
      path.some(({ event }) => event && event !== entry.event && event.id && event.id === entry.event.id),
    toleranceIn: (test, event) => test.tolerates.find(({ methods }) => methods.includes(event.method))?.name,
    parameter: (name: string) => pixit[name],
    timerMs: (name: string) => TIMERS[name],
  };
}

/** A request step: `ue("1", "MESSAGE sds=READ")`. */
function request(from: string) {
  return (id: string, message: string, more = "") => {
    const [method, [kind, value] = []] = [message.split(" ")[0], message.split(" ")[1]?.split("=")];
    const keys = [kind && `known-by: {reason: ${kind}}`, value && `text: ${value}`, more].filter(Boolean);
    const protocol = (PROTOCOLS[method] ?? "sip").toUpperCase();
    return `{${[`id: ${id}, from: ${from}, message: ${protocol} ${method}`, ...keys].join(", ")}}`;
  };
}

export const [ue, ss] = [request("UE"), request("SS")];

const TIMER_FILE = "timers: {guard: {text: guard, default: 30 s}, TDU2: {text: TDU2, default: 15 s}}";

/** Test cases by id: their steps, and any further lines of their files. No shipped rule is loaded beside them. */
export function testCases(cases: Record<string, readonly string[]>): readonly TestCase[] {
  const isKey = (line: string) => /^(recognise|tolerates|parameters):/.test(line);
  const texts = Object.entries(cases).map(([id, lines]) => {
    const signs = lines.some((line) => line.startsWith("recognise")) ? [] : [recognise()];
    const steps = lines.filter((line) => !isKey(line)).map((line) => `  - ${line}`);
    return [`test: ${id}`, ...signs, ...lines.filter(isKey), "steps:", ...steps].join("\n");
  });
  const folder = mkdtempSync(join(tmpdir(), "mcverdict-"));
  for (const [number, text] of [TIMER_FILE, ...texts].entries())
    writeFileSync(join(folder, `${number}.yaml`), `format: mcverdict-rules/1\n${text}\n`);
  const { rules, problems } = compileRules(findRuleFiles({ shipped: folder }));
  rmSync(folder, { recursive: true });
  expect(problems).toEqual([]);
  return rules.tests;
}

export function recognise(otherService?: string, sign = "method: present"): string {
  const others = otherService ? `, other-services: [{name: another, if: {${otherService}}}]` : "";
  return `recognise: {signs: [{name: any, if: {${sign}}}]${others}}`;
}

/** `A|B: 1=1 2=- 3=2! +3`: the test cases, each request step with its event (`!` is a wrong one), and the surplus. */
function outline({ test, alternatives, path, surplus, isRun, isRemnant }: MatchedRun): string {
  const steps = path
    .filter(({ step, event }) => event ?? (step.kind === "message" && step.answers === undefined))
    .map(
      ({ step, event, fit }) =>
        `${step.key}=${event?.frame ?? "-"}${["exact", "unknown", undefined].includes(fit) ? "" : "!"}`,
    );
  const name = [test, ...alternatives.map((other) => other.test)].map(({ id }) => id).join("|");
  return [
    `${isRun ? "" : "not "}${isRemnant ? "rest of " : ""}${name}:`,
    ...steps,
    ...surplus.map(({ frame }) => `+${frame}`),
  ].join(" ");
}

export function newMatcher(tests: readonly TestCase[], { asked = "", pixit = {} } = {}) {
  const runs: MatchedRun[] = [];
  const found: string[] = [];
  const inspector = inspectorWith(pixit);
  const listener = {
    run: (run: MatchedRun) => (runs.push(run), found.push(outline(run))),
    unexplained: ({ frame }) => found.push(`unexplained ${frame}`),
  };
  const matcher = new Matcher(
    new TestIndex(tests),
    inspector,
    listener,
    tests.find(({ id }) => id === asked),
  );
  return { matcher, inspector, runs, found };
}

/** What the matcher hands on. The capture goes on for `tail` seconds after the last event. */
export function match(
  tests: readonly TestCase[],
  lines: readonly string[],
  { tail = 0, ...options } = {},
): string[] {
  const { matcher, found } = newMatcher(tests, options);
  const events = eventsOf(lines);
  for (const event of events) matcher.accept(event);
  matcher.advanceTo(events.at(-1).time + tail);
  matcher.finish();
  return found;
}
