/** Questions at the foot of the screen: what each says, and what its answer does. */
import { basename } from "node:path";
import { FORMATS, type FormatName } from "../../report/formats.js";
import { stepAt } from "../views/detail/tabs.js";
import type { Model } from "../data/model.js";
import { ask, type Prompt, type Question, type Request, type State } from "./state.js";
import { applyFilter } from "../views/flows/selections.js";
import { viewOf } from "../views/view-of.js";

interface Form {
  readonly label: string;
  /** Where there are choices, one key picks one. None is the default, so Enter cannot record a pass by a slip. */
  readonly choices?: readonly string[];
  answer(state: State, text: string): State;
}

const OBSERVATIONS_FILE = "observations.yaml";

/** Each choice gets the first of its letters that is still free. */
export function keyed(choices: readonly string[]): Map<string, string> {
  const keys = new Map<string, string>();
  for (const choice of choices)
    keys.set(Array.from(choice).find((letter) => !keys.has(letter)) ?? String(keys.size), choice);
  return keys;
}

function request(state: State, wanted: Request): State {
  return { ...state, request: wanted };
}

function reportName({ report: { captures } }: Model, format: FormatName): string {
  const path = captures.length === 1 ? captures[0]?.files[0]?.path : undefined;
  const stem =
    path === undefined || path === "-" ? "report" : basename(path).replace(/\.[a-z]+(\.gz)?$/i, "");
  return `${stem}.${FORMATS[format].extension}`;
}

function startSearch(state: State, typed: string, model: Model): State {
  const search = typed || state.lastSearch;
  if (search === undefined) return state;
  const ready = viewOf(state, model).beforeSearch?.(state) ?? state;
  // A new search begins with the cursor's own row.
  const scan = { direction: 1, distance: typed === "" ? 1 : 0 } as const;
  return { ...ready, screen: { ...ready.screen, search }, lastSearch: search, scan };
}

export function formOf(question: Question, model: Model): Form {
  switch (question.kind) {
    case "search":
      return { label: "/", answer: (state, text) => startSearch(state, text, model) };
    case "filter":
      return { label: "Filter: ", answer: (state, text) => applyFilter(state, question.capture, text) };
    case "verdict": {
      const step = stepAt(model, question.place);
      return {
        label: `Step ${step?.id ?? ""}: ${step?.description.replace(/[.?]$/, "") ?? ""}?`,
        choices: ["pass", "fail"],
        answer: (state, text) => {
          const verdict = text === "pass" ? "pass" : "fail";
          const note = step?.observation?.verdict === verdict ? step.observation.note : "";
          return ask(state, { kind: "note", seen: { ...question.place, verdict } }, note);
        },
      };
    }
    case "note": {
      const { seen } = question;
      const path = model.observationsPath;
      return {
        label: `Note on the ${seen.verdict}: `,
        answer: (state, note) =>
          path === undefined
            ? ask(state, { kind: "observations-file", seen, note }, OBSERVATIONS_FILE)
            : request(state, { kind: "observe", seen, note, path }),
      };
    }
    case "observations-file":
      return {
        label: "Save observations in: ",
        answer: (state, path) => request(state, { ...question, kind: "observe", path }),
      };
    case "format":
      return {
        label: "Export the report as:",
        choices: Object.keys(FORMATS),
        answer: (state, text) => {
          const format = text as FormatName;
          return ask(state, { kind: "report-file", format }, reportName(model, format));
        },
      };
    case "report-file":
      return {
        label: `Write ${question.format} to: `,
        answer: (state, path) => request(state, { ...question, kind: "export", path, mayReplace: false }),
      };
    case "overwrite":
      return {
        label: `${question.path} exists. Replace it?`,
        choices: ["yes", "no"],
        answer: (state, text) =>
          text === "yes"
            ? request(state, { ...question, kind: "export", mayReplace: true })
            : ask(state, { kind: "report-file", format: question.format }, question.path),
      };
  }
}

function edit({ before, after }: Prompt, key: string): Partial<Prompt> {
  const last = /.$/su.exec(before)?.[0] ?? "";
  const next = /^./su.exec(after)?.[0] ?? "";
  const shorter = before.slice(0, before.length - last.length);
  switch (key) {
    case "Backspace":
      return { before: shorter };
    case "←":
      return { before: shorter, after: last + after };
    case "→":
      return { before: before + next, after: after.slice(next.length) };
    case "Home":
    case "Ctrl-A":
      return { before: "", after: before + after };
    case "End":
    case "Ctrl-E":
      return { before: before + after, after: "" };
    case "Ctrl-U":
      return { before: "" };
    case "Ctrl-W":
      return { before: before.slice(0, before.trimEnd().lastIndexOf(" ") + 1) };
    default:
      return /^[^↑↓]$/u.test(key) ? { before: before + key } : {};
  }
}

export function answerKey(state: State, prompt: Prompt, key: string, model: Model): State {
  const closed = { ...state, prompt: undefined };
  if (key === "Esc") return closed;
  const form = formOf(prompt.question, model);
  if (form.choices) {
    const choice = keyed(form.choices).get(key.toLowerCase());
    return choice === undefined ? state : form.answer(closed, choice);
  }
  if (key === "Enter") return form.answer(closed, prompt.before + prompt.after);
  return { ...state, prompt: { ...prompt, ...edit(prompt, key) } };
}
