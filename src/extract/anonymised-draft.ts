/** A run's messages with stand-ins for all that is private, in new packets, with inputs to match. */
import { createHash } from "node:crypto";
import { groupBy } from "../common/grouping.js";
import { packageVersion } from "../common/package-root.js";
import type { Selection } from "../dossier/build/evidence-capture.js";
import { messageTrees } from "./anonymise/message-trees.js";
import { counted } from "../report/wording.js";
import type { Message } from "../protocols/message.js";
import { Anonymiser } from "./anonymise/anonymiser.js";
import { EscapedText } from "./anonymise/escaped-text.js";
import { refuseLeaks } from "./anonymise/leaks.js";
import { KINDS } from "./anonymise/private-text.js";
import { Pseudonyms } from "./anonymise/pseudonyms.js";
import { Replacer } from "./anonymise/replacer.js";
import { type Draft, FILES, type Original, pixitText, yamlText } from "./draft.js";
import { Replay } from "./replay/replay.js";

const MOST_SHOWN = 12;
const LONGEST_SHOWN = 60;

const KEPT = [
  "Times and dates, ports, and the length of every value and message.",
  "Methods, statuses, header and element names, media types, feature tags, status ids and dispositions.",
  "Tags, branches, boundaries, MSRP session and transaction ids, Conversation and Message IDs, nonces and key ids.",
  "The paths of URLs, and the values of other headers and elements, except where a replaced value stands in them.",
];
const LEFT_OUT = [
  "The original packets, with their MAC addresses, tunnels, certificates and comments, and all other traffic.",
  "The capture's name, the operator's name and notes, and any rule files of the laboratory.",
];

/** The same run gives the same stand-ins. The seed cannot be had without the whole original, and no report holds it. */
function seedOf(messages: readonly Message[], { recording, setup }: Original): Buffer {
  const hash = createHash("sha512").update(
    JSON.stringify([recording.files.map(({ sha256 }) => sha256), setup.secrets.mc?.keys]),
  );
  for (const { raw, last } of messages) hash.update(`${last.frame} ${last.time}`).update(raw.bytes);
  return hash.digest();
}

function textOf(value: string): string {
  return new EscapedText(Buffer.from(value)).text;
}

function learnInputs(
  replacer: Replacer,
  { setup }: Original,
  messages: readonly Message[],
  hide: readonly string[],
): void {
  const { pixit, rules } = setup.settings;
  for (const value of hide) replacer.learnValue(textOf(value), "values given with --hide");
  for (const { source, destination } of messages) replacer.learn(`${source.address} ${destination.address}`);
  for (const { name, kind } of rules.parameters) {
    const text = textOf(pixit.values.get(name) ?? "");
    if (kind !== "uri" && kind !== "text") continue;
    replacer.learn(text);
    // A value with a scheme has parts that are known by their form. Numbers and listed choices are no identities.
    const isBare = !/^[a-z]+:\S+$|^\d{0,5}$/i.test(text) && !replacer.isInRules(text);
    if (isBare) replacer.learnValue(text.replace(/^sips?:/i, ""), "identities");
  }
}

/** It shows the stand-ins, and never what they stand for. */
function replacedList(replacer: Replacer, hasKeys: boolean): string[] {
  const byKind = groupBy([...replacer.values], ([, kind]) => kind);
  const lines = KINDS.flatMap((kind) => {
    const values = byKind.get(kind) ?? [];
    const isShown = kind === "host names" || kind === "IP addresses" || kind === "identities";
    const standIns = values
      .slice(0, isShown ? MOST_SHOWN : 0)
      .map(([value]) => replacer.replace(value, true).slice(0, LONGEST_SHOWN));
    const shown = isShown
      ? `, now ${standIns.join(", ")}${values.length > MOST_SHOWN ? " and others" : ""}`
      : "";
    return values.length === 0
      ? []
      : `${kind.replace(/^./, (first) => first.toUpperCase())}: ${counted(values.length, "value")}${shown}.`;
  });
  const keys =
    "Keys: content is sealed and signed again under throw-away keys. What did not open or verify is noise.";
  return [
    ...lines,
    ...(hasKeys ? [keys] : []),
    "TLS is made again with new secrets, and ESP without encryption.",
  ];
}

export function anonymisedDraft(original: Original, selection: Selection, hide: readonly string[]): Draft {
  const { run, recording, setup } = original;
  const frames = new Set(selection.frames);
  const trees = [
    ...messageTrees(recording, setup.ue, (message) => message.frames.every((frame) => frames.has(frame))),
  ];
  const messages = trees.map(([message]) => message);
  const pseudonyms = new Pseudonyms(seedOf(messages, original));
  const replacer = new Replacer(pseudonyms, setup.settings.rules);
  learnInputs(replacer, original, messages, hide);
  const anonymiser = new Anonymiser(
    trees.map(([, tree]) => tree),
    recording.keyring,
    replacer,
  );

  let draws = 0;
  const replay = new Replay(recording, frames, {
    address: (address) => replacer.address(address),
    hostName: (name) => replacer.value(`https://${name}`).slice("https://".length),
    randomBytes: (count) => pseudonyms.noise(`packets ${draws++}`, count),
  });
  for (const [message, tree] of trees) replay.add(message, anonymiser.bytesOf(tree));
  const comment = `An anonymised extract of a run of test case ${run.test}. Its packets are made up.`;
  const { pcapng, keyLog } = replay.write({ application: `mcverdict ${packageVersion()}`, comment });
  const { keys, kms } = anonymiser.keys.file(setup.secrets.mc);
  const hasKeys = keys.length + kms.length > 0;
  const pixitValue = (value: string): string =>
    value.startsWith("sha256:")
      ? (anonymiser.secretDigests.get(value) ?? `sha256:${pseudonyms.noise(value, 8).toString("hex")}`)
      : replacer.value(value);
  return {
    files: {
      [FILES.capture]: pcapng,
      [FILES.pixit]: pixitText(setup.settings.pixit, pixitValue),
      [FILES.keylog]: keyLog,
      [FILES.keys]: hasKeys ? `# Throw-away keys, made for this extract.\n${yamlText({ keys, kms })}` : "",
    },
    ue: replacer.address(run.ue),
    listing: { Replaced: replacedList(replacer, hasKeys), Kept: KEPT, "Left out": LEFT_OUT },
    inspect(files, written) {
      refuseLeaks(replacer, anonymiser.keys.realKeys, files, written);
    },
  };
}
