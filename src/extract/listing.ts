/** What an extract says of itself: what it is, how to judge it again, and what was replaced and kept. */
import { printable } from "../common/printable.js";
import { hanging } from "../report/text/layout.js";
import { counted, shortfallsOf } from "../report/wording.js";
import type { Report, Run } from "../result/report.js";
import { type Draft, FILES } from "./draft.js";

const LEAD_WIDTH = 12;

interface Flags {
  readonly test: string | undefined;
  readonly ue: string | undefined;
  readonly rules: readonly string[];
}

export function listingText(
  run: Run,
  { captures, runs }: Report,
  draft: Draft,
  { test, ue, rules }: Flags,
): string {
  const command = [
    `mcverdict check ${FILES.capture} --discover`,
    ...(test === undefined ? [] : [`--test ${test}`]),
    ...(ue === undefined ? [] : [`--ue ${ue}`]),
    ...rules.map((folder) => `--rules ${folder}`),
  ];
  const others = runs.length > 1 ? `, with ${counted(runs.length - 1, "other run")} that it rests on` : "";
  const sections = {
    Extract: [
      `${run.test} ${run.title}, in ${counted(captures[0]?.files[0]?.frames ?? 0, "frame")}${others}.`,
    ],
    Verdict: [
      `${[run.verdict.toUpperCase(), ...shortfallsOf(run)].join(". ")}. Every step has the verdict that it has in the original.`,
    ],
    "To judge": [command.join(" ")],
    ...draft.listing,
  };
  const lines = Object.entries(sections).flatMap(([title, texts]) =>
    texts.flatMap((text, index) => hanging((index === 0 ? title : "").padEnd(LEAD_WIDTH), printable(text))),
  );
  return `${lines.join("\n")}\n`;
}
