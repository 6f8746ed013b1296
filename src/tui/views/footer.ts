/** The foot of the screen: a notice or a question, above the keys that apply. */
import { widthOf } from "../../common/text-width.js";
import { wrap } from "../../report/text/layout.js";
import { actionsOf } from "../state/actions.js";
import { BINDINGS, keyOf, type Action } from "../state/keys.js";
import { lineWidth, piece, spread, type Line } from "./line.js";
import type { Model } from "../data/model.js";
import { formOf, keyed } from "../state/prompts.js";
import type { Prompt, State } from "../state/state.js";
import type { View } from "./view.js";

/** These keep their place however narrow the screen is. */
const ALWAYS_SHOWN: readonly Action[] = ["help", "quit"];
const MOST_NOTICE_ROWS = 4;

function hint(key: string, word: string): Line {
  return [piece(` ${key}`, "bold"), piece(` ${word} `, "dim")];
}

function keysLine(state: State, view: View, model: Model): Line {
  const { screen, size } = state;
  const actions = actionsOf(state, view, model);
  const words: View["hints"] = {
    ...view.hints,
    ...(screen.kind === "page" && { quit: "close" }),
    ...(screen.search !== undefined && { next: "match", back: "end search" }),
  };
  const hints = BINDINGS.flatMap(({ action, hint: usual }) => {
    const word = words[action] ?? usual;
    return actions[action] && word ? [{ action, line: hint(keyOf(action), word) }] : [];
  });
  const right = hints.filter(({ action }) => ALWAYS_SHOWN.includes(action)).flatMap(({ line }) => line);
  let left: Line = [];
  for (const { action, line } of hints)
    if (!ALWAYS_SHOWN.includes(action) && lineWidth([...left, ...line, ...right]) <= size.columns)
      left = [...left, ...line];
  return spread(left, right, size.columns);
}

function promptLines({ question, before, after }: Prompt, columns: number, model: Model): Line[] {
  const { label, choices } = formOf(question, model);
  const cancel = hint("Esc", "cancel");
  if (choices) {
    const keys = [...keyed(choices)].flatMap(([key, choice]) => hint(key, choice));
    return [...wrap(label, columns).map((text) => [piece(text, "bold")]), [...keys, ...cancel]];
  }
  // A long answer scrolls, so that the caret stays in sight.
  const room = Math.max(1, columns - widthOf(label) - 2);
  const typed = Array.from(before).slice(-room);
  while (widthOf(typed.join("")) > room) typed.shift();
  const [caret = " ", ...rest] = after;
  return [
    [piece(label, "bold"), piece(typed.join("")), piece(caret, "bar"), piece(rest.join(""))],
    [...hint("Enter", "accept"), ...hint("Ctrl-U", "clear"), ...cancel],
  ];
}

function noticeLines({ notice, scan, request, size }: State, view: View): Line[] {
  if (request?.kind === "export")
    return [[piece(`Writing ${request.path}. ${keyOf("back")} stops it.`, "bold")]];
  if (scan) {
    const percent = Math.floor((100 * scan.distance) / (view.count + 1));
    return [[piece(`Searching, ${percent}%. ${keyOf("back")} stops it.`, "bold")]];
  }
  if (!notice) return [];
  return wrap(`${notice.isError ? "Error: " : ""}${notice.text}`, size.columns)
    .slice(0, MOST_NOTICE_ROWS)
    .map((text) => [piece(text, notice.isError ? "red" : "bold")]);
}

/** All but the last line cover the end of the screen's body, until the next key. */
export function footerLines(state: State, view: View, model: Model): Line[] {
  const { prompt, size } = state;
  return [
    ...noticeLines(state, view),
    ...(prompt ? promptLines(prompt, size.columns, model) : [keysLine(state, view, model)]),
  ];
}
