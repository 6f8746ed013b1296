/** What a growing capture does to the state: screens follow their runs, and the operator is asked as checks fall due. */
import type { Run } from "../../result/report.js";
import type { Capture, Model } from "../data/model.js";
import { rowOfStep, timelineScreen } from "../views/timeline.js";
import {
  ask,
  screenOf,
  tell,
  type Question,
  type Screen,
  type ScreenOf,
  type State,
  type StepPlace,
} from "./state.js";

/** A run's test case, and so its number, may change as more of it comes. */
function keyOf({ ue, start }: Run): string {
  return `${ue} ${start ?? ""}`;
}

/** The row that the traffic has reached. */
function rowReached(screen: ScreenOf<"timeline">, model: Model): number {
  const { steps = [] } = model.report.runs[screen.run] ?? {};
  return rowOfStep(
    screen,
    model,
    steps.findLastIndex(({ messages }) => messages.length > 0),
  );
}

/** Finds in the new model what positions in the old one stood for. Each method gives nothing where that is gone. */
class Relocation {
  constructor(
    private readonly before: Model,
    private readonly after: Model,
  ) {}

  run(index: number): number | undefined {
    const run = this.before.report.runs[index];
    const found = run && this.after.report.runs.findIndex((other) => keyOf(other) === keyOf(run));
    return found === -1 ? undefined : found;
  }

  place(place: StepPlace): StepPlace | undefined {
    const run = this.run(place.run) ?? -1;
    const [old, now] = [this.before.report.runs[place.run], this.after.report.runs[run]];
    if (!old || now?.test !== old.test) return undefined;
    const id = old.steps[place.step]?.id;
    const step = now.steps[place.step]?.id === id ? place.step : now.steps.findIndex((one) => one.id === id);
    return step < 0 ? undefined : { run, step };
  }

  private capture(old: Capture): Capture {
    return [...this.after.captures.values()][0] ?? old;
  }

  screen(screen: Screen): Screen | undefined {
    switch (screen.kind) {
      case "timeline": {
        const run = this.run(screen.run);
        if (run === undefined) return undefined;
        const moved = { ...screen, run };
        const keepsUp = screen.cursor === rowReached(screen, this.before);
        return keepsUp ? { ...moved, cursor: rowReached(moved, this.after) } : moved;
      }
      case "detail": {
        if (!screen.place) return screen;
        const place = this.place(screen.place);
        return place && { ...screen, place, capture: this.capture(screen.capture) };
      }
      case "flows":
      case "audit":
        return { ...screen, capture: this.capture(screen.capture) };
      case "messages": {
        if (screen.selection) return screen;
        const capture = this.capture(screen.capture);
        const first = screen.flow?.messages[0];
        const flow = capture.flows.find(({ messages }) => messages[0] === first);
        return screen.flow && !flow ? screen : { ...screen, capture, flow };
      }
      default:
        return screen;
    }
  }

  question(question: Question): Question | undefined {
    if ("seen" in question) {
      const place = this.place(question.seen);
      return place && { ...question, seen: { ...question.seen, ...place } };
    }
    if (question.kind !== "verdict") return question;
    const place = this.place(question.place);
    return place && { ...question, place };
  }
}

/** A new run takes the screen from the list of runs and from the run before it, and from nothing else. */
function showNewRun(state: State, before: Model, after: Model): State {
  const { screen, behind, prompt } = state;
  const latest = after.report.runs.length - 1;
  const run = after.report.runs[latest];
  if (!run || prompt || before.report.runs.some((other) => keyOf(other) === keyOf(run))) return state;
  const isWatching =
    screen.kind === "runs" || (screen.kind === "timeline" && screen.run === before.report.runs.length - 1);
  if (!isWatching || behind.length > 1) return state;
  const timeline = timelineScreen(after, latest);
  const cursor = run.pendingFrom === undefined ? timeline.cursor : rowReached(timeline, after);
  return { ...state, screen: { ...timeline, cursor }, behind: [screenOf({ kind: "runs" }, latest)] };
}

export function afterNews(state: State, before: Model, after: Model): State {
  const relocation = new Relocation(before, after);
  const screens = [...state.behind, state.screen].flatMap((screen) => relocation.screen(screen) ?? []);
  const screen = screens.pop() ?? screenOf({ kind: "runs" });
  const question = state.prompt && relocation.question(state.prompt.question);
  const moved = {
    ...state,
    screen,
    behind: screens,
    prompt: state.prompt && question && { ...state.prompt, question },
  };
  const shown = showNewRun(moved, before, after);
  if (state.prompt && !question)
    return tell(shown, "That run turned out to be another test case, so nothing was saved.");
  return after.isFollowing ? shown : tell(shown, "The capture has ended.");
}

/** Asks once for each check of the latest run that the traffic has reached. The UE no longer shows those of earlier runs. */
export function askDueCheck(state: State, { report: { runs }, isFollowing }: Model): State {
  const { prompt, request, asked = [] } = state;
  const run = runs.at(-1);
  if (isFollowing === undefined || !run || prompt || request) return state;
  const keys = run.steps.map(({ id }) => `${keyOf(run)} ${run.test} ${id}`);
  const step = run.steps.findIndex(
    ({ verdict }, at) => verdict === "unobserved" && !asked.includes(keys[at] ?? ""),
  );
  if (step < 0) return state;
  const stillAsked = asked.filter((key) => key.startsWith(keyOf(run)));
  return ask(
    { ...state, asked: [...stillAsked, keys[step] ?? ""] },
    { kind: "verdict", place: { run: runs.length - 1, step } },
  );
}
