import { printable } from "../common/printable.js";
import type { DraftParameter, DraftValue } from "../judge/draft-pixit.js";

const MOST_OTHER_VALUES = 3;

function origin({ frame, from, field }: DraftValue): string {
  return `frame ${frame}, ${printable(field)} from the ${from}`;
}

/** A JSON string is a YAML string, whatever a capture puts in it. */
function quoted(value: string): string {
  return JSON.stringify(printable(value));
}

function linesOf({ parameter, values }: DraftParameter): string[] {
  const [first, ...others] = values;
  if (!first) return [`# ${parameter.description}: not readable in this capture`, `# ${parameter.name}:`];
  return [
    `# ${parameter.description}`,
    `${parameter.name}: ${quoted(first.value)} # ${origin(first)}`,
    ...others
      .slice(0, MOST_OTHER_VALUES)
      .map((other) => `#   also seen: ${quoted(other.value)}, ${origin(other)}`),
  ];
}

export function renderPixitDraft(parameters: readonly DraftParameter[], capture: string): string {
  const head = [
    `# Drafted from the traffic in ${printable(capture)}.`,
    "# A value that the UE sent cannot vouch for the UE. Check each one against the lab's set-up,",
    "# then remove the next line. Until then, the rows that use these values count as unchecked.",
    "draft: true",
  ];
  return `${[head, ...parameters.map(linesOf)].map((lines) => lines.join("\n")).join("\n\n")}\n`;
}
