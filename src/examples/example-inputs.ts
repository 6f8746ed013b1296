/** The PIXIT values that an example is built with, and the files that `check --discover` finds beside its capture. */
import { stringify } from "yaml";
import { formatDuration } from "../common/duration.js";
import type { Pixit } from "../inputs/inputs.js";
import { Settings } from "../judge/settings.js";
import { authenticationKeyOf } from "../protocols/mikey/encode-i-message.js";
import type { Parameter, RuleSet, TestCase } from "../rules/model.js";
import { operandsOf, predicatesOf } from "../rules/references.js";
import type { Example } from "./build-example.js";
import { walkDraft } from "./draft.js";
import { EXAMPLE_KMS } from "./protect.js";
import { kmsAskedIn } from "./sign-in/key-management.js";

function madeUpValue({ name, kind, optional, example }: Parameter): string | undefined {
  if (example !== undefined || optional || kind === "boolean") return example;
  const word = name
    .toLowerCase()
    .replace(/^[a-z]+_/, "")
    .replace(/[^a-z\d]+/g, "-");
  return kind === "uri" ? `sip:${word}@example.org` : word;
}

/** The lab's values, and made-up ones for the others that the rows use. A lab's secret never goes into an example. */
export function exampleSettings(test: TestCase, rules: RuleSet, lab: Pixit): Settings {
  const operands = predicatesOf(test).flatMap(({ predicate }) => operandsOf(predicate));
  const used = new Set(
    operands.flatMap((one) => (one.kind === "pixit" ? one.name : one.kind === "template" ? one.names : [])),
  );
  const values = rules.parameters.flatMap((parameter): [string, string][] => {
    const { name, kind, derivesKeys } = parameter;
    if (kind === "secret") return [];
    const given = lab.values.get(name);
    const value = given ?? (used.has(name) || derivesKeys ? madeUpValue(parameter) : undefined);
    return value === undefined ? [] : [[name, value]];
  });
  return new Settings(rules, { values: new Map(values), timersMs: lab.timersMs, draft: false });
}

function yamlFile(comment: string, content: object): string {
  return `# ${comment}\n${stringify(content, { lineWidth: 0 })}`;
}

function pixitFile({ settings: { pixit } }: Example): string {
  const timers = Object.fromEntries(Array.from(pixit.timersMs, ([name, ms]) => [name, formatDuration(ms)]));
  const content = { ...Object.fromEntries(pixit.values), ...(pixit.timersMs.size > 0 ? { timers } : {}) };
  return yamlFile("The values that the example was built with.", content);
}

function keysFile({ keys: used, messages }: Example): string {
  // A sign-in carries its own keys, all but the one that signs the KMS's messages.
  const isSignIn = kmsAskedIn({ earlier: messages }) !== undefined;
  const keys = isSignIn ? used.filter(({ name }) => name === "InK") : used;
  if (keys.length === 0) return "";
  const hasMikey = messages.some(({ draft }) =>
    [...walkDraft(draft)].some(({ name }) => name === "i-message"),
  );
  const kms = {
    uri: EXAMPLE_KMS.uri,
    "key-period": EXAMPLE_KMS.keyPeriodSeconds,
    "master-secret": EXAMPLE_KMS.masterSecret.toString("hex"),
    "public-authentication-key": authenticationKeyOf(EXAMPLE_KMS).toString("hex"),
  };
  return yamlFile("Made-up keys, which anyone can make again. They must never protect anything real.", {
    keys: keys.map(({ name, id, key }) => ({ name, id, key: key.toString("hex") })),
    ...(hasMikey && !isSignIn ? { kms: [kms] } : {}),
  });
}

function observationsFile({ test, plan: { steps } }: Example): string {
  const ids = new Set(steps.filter(({ kind }) => kind === "observation").map(({ id }) => id));
  if (ids.size === 0) return "";
  const observations = Array.from(ids, (step) => ({
    test: test.id,
    step,
    verdict: "pass",
    note: "Made up for the example",
  }));
  return yamlFile("What an operator would note of a conforming UE. No device was observed.", {
    observations,
  });
}

/** By name, with the capture last. Each input serves that capture alone, so that examples can share a folder. */
export function exampleFiles(example: Example): [name: string, content: string | Buffer][] {
  const stem = `${example.test.id.replace(/[^\w.-]/g, "_")}-example`;
  const files = {
    "pixit.yaml": pixitFile(example),
    "keys.yaml": keysFile(example),
    "observations.yaml": observationsFile(example),
    keylog: example.keyLog,
    pcapng: example.pcapng,
  };
  return Object.entries(files).flatMap(([ending, content]) =>
    content.length > 0 ? [[`${stem}.${ending}`, content]] : [],
  );
}
