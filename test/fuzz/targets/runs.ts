/** Whole test runs, edited message by message, through the judge and every text format. */
import { pcapFile } from "../../support/network/capture-files.js";
import { edit, type Line, Script } from "../../support/judging/script.js";
import { MESSAGES, SCRIPTS, SETUP } from "../corpus.js";
import type { Mutator } from "../mutator.js";
import { checkCapture } from "../outputs.js";
import type { Target } from "../target.js";

const LONGEST_DATAGRAM = 65_000;
const REPEATED_MESSAGE_BYTES = 250;
/** What a message is told apart by. */
const IDENTIFIERS = [
  /(?<=^Call-ID: *)\S/im,
  /(?<=branch=z9hG4bK)\w/,
  /(?<=^CSeq: *)\d/im,
  /(?<=^Message-ID: *)\S/im,
  /(?<=tag=)\w/,
];

function rewrite(mutator: Mutator, line: Line): void {
  const text = mutator.text(line.text, MESSAGES).slice(0, line.link ? undefined : LONGEST_DATAGRAM);
  if (text === line.text) return;
  // Most edits keep the length headers true, so that they get past the framing.
  if (mutator.oneIn(5)) line.text = text;
  else edit(line, line.text, text);
}

/** Copies of one message and of the next, in each pair of which some identifiers differ. */
function repeated(mutator: Mutator, lines: readonly Line[]): Line[] {
  const at = mutator.below(lines.length);
  const models = lines.slice(at, at + mutator.size(2));
  const varied = IDENTIFIERS.filter(() => mutator.oneIn(2));
  const copies = Array.from({ length: mutator.repeats(REPEATED_MESSAGE_BYTES) }, (_, index) =>
    models.map((model) => {
      const transaction = /^MSRP (\S+)/.exec(model.text)?.[1];
      const text = transaction ? model.text.replaceAll(transaction, `t${1000 + index}`) : model.text;
      return { ...model, text: varied.reduce((it, pattern) => it.replace(pattern, `$&${index}`), text) };
    }),
  );
  return lines.toSpliced(at, 0, ...copies.flat());
}

export function editedRun(mutator: Mutator): Buffer {
  const script = mutator.pick(SCRIPTS);
  const times = script.lines.map(({ time }) => time);
  const other = mutator.oneIn(6) ? mutator.pick(SCRIPTS).lines : [];
  const chosen = [...script.lines, ...other];
  let lines = (mutator.oneIn(2) ? mutator.list(chosen) : chosen).map((line, index) => ({
    ...line,
    time: (times[index] ?? times.at(-1)) + (mutator.oneIn(30) ? mutator.size(64) : 0),
    isLost: mutator.oneIn(30),
  })) as Line[];
  if (lines.length > 0 && mutator.oneIn(2)) lines = repeated(mutator, lines);
  for (const line of lines.length === 0
    ? []
    : [mutator.pick(lines), mutator.pick(lines)].slice(mutator.below(3)))
    rewrite(mutator, line);
  return pcapFile(Object.assign(new Script(lines), { tailSeconds: mutator.pick([0, 60]) }).frames());
}

export const RUN_TARGETS: Record<string, Target> = {
  run: { cases: 60, make: editedRun, run: (_, path) => checkCapture(path, SETUP), neverRefuses: true },
  "named-run": {
    cases: 15,
    make: editedRun,
    run(input, path) {
      const { tests } = SETUP.settings.rules;
      return checkCapture(path, { ...SETUP, test: tests[input.length % tests.length] });
    },
    neverRefuses: true,
  },
};
