/** The campaign report, from which its HTML and its PDF are both drawn. */
import { isPreTest } from "../../report/basis.js";
import { groupBy } from "../../common/grouping.js";
import {
  code,
  heading,
  keyValues,
  lines,
  list,
  muted,
  paragraph,
  strong,
  table,
  titled,
} from "../../report/document/blocks.js";
import type { Block, Document, Text } from "../../report/document/model.js";
import { allPaths, inputFiles } from "../../pipeline/input-files.js";
import { counted, VERDICT_WORDS } from "../../report/wording.js";
import type { Particulars } from "../../inputs/campaign/schema.js";
import { FILES, RULE_FOLDERS } from "../format/layout.js";
import { missingParticulars, particularsIn } from "../campaign/particulars.js";
import { disagreementBlocks, resultBlocks, setAsideBlocks, testBlocks } from "./result-blocks.js";
import { disagrees, type Contents, type Results } from "./results.js";
import { opensslCommand } from "../format/signature.js";
import { summaryCsv } from "./summary-csv.js";

const MISSING = strong("MISSING");

const METHOD =
  "The test cases of 3GPP TS 36.579-7 named in this report. Packet captures of the device (UE) and the system " +
  "simulator (SS) were held against the enclosed rules. Checks of the user interface rest on the operator's observations.";
const DECISION_RULE =
  "A run passes when every check on the path taken was made and passed. It fails when the UE broke a requirement. " +
  "It is inconclusive where the evidence does not decide, or the SS left the test. The worst verdict counts, apart from pre-test results and attempts that this report lists as voided or superseded; " +
  "a selected test case that was not run, and a capture that gave no run, count as inconclusive. " +
  "Each run's report gives the timers and tolerances that were applied.";

function tallyOf(tests: Results["tests"], noun: string): string {
  const tally = [...groupBy(tests, ({ verdict }) => verdict)].map(
    ([verdict, { length }]) => `${length} ${verdict.replace("-", " ")}`,
  );
  return `${counted(tests.length, noun)}${tests.length === 0 ? "" : `: ${tally.join(", ")}`}.`;
}

/** What is known of how the tests came out, in a sentence. */
export function describeResults({ tests, attempts }: Results): string {
  const preTests = tests.filter(({ basis }) => isPreTest(basis));
  const conformance = tests.filter((test) => !preTests.includes(test));
  const apart =
    preTests.length === 0 ? "" : ` Apart from the verdict, ${tallyOf(preTests, "pre-test result")}`;
  const aside = groupBy(
    attempts.filter(({ setAside }) => setAside),
    ({ run, setAside }) => `${setAside?.state ?? ""} ${VERDICT_WORDS[run.verdict]}`,
  );
  const uncounted = [...aside].map(
    ([kind, own]) => `${kind} (${own.map(({ test, attempt }) => `${test} #${attempt}`).join(", ")})`,
  );
  const rest = uncounted.length === 0 ? "" : ` Not counted: ${uncounted.join(", ")}.`;
  return `${tallyOf(conformance, "test case")}${apart} ${counted(attempts.length, "run")} in all.${rest}`;
}

function openingBlocks(contents: Contents, results: Results, missing: readonly string[]): Block[] {
  const { maker, model, software } = contents.particulars.device ?? {};
  const device = [maker, model].filter(Boolean).join(" ");
  const tally = (count: number, noun: string, rest: string): string[] =>
    count === 0 ? [] : [`${counted(count, noun)} ${rest}.`];
  const sentences = [
    ...(device === "" ? [] : [`${device}${software === undefined ? "" : `, software ${software}`}.`]),
    describeResults(results),
    ...tally(contents.captures.filter(({ runs }) => runs.length === 0).length, "capture", "gave no run"),
    ...tally(results.attempts.filter(disagrees).length, "run", "had another verdict from the simulator"),
  ];
  const draft: Text = [strong("This report is a draft. "), `The campaign file lacks: ${missing.join(", ")}.`];
  return [
    { kind: "banner", mark: results.verdict, text: lines(sentences) },
    ...(missing.length > 0 ? [paragraph(draft)] : []),
  ];
}

function particularBlocks({ particulars, issued, tool, rules }: Contents): Block[] {
  const given = (...groups: (keyof Particulars)[]): Record<string, Text | undefined> =>
    Object.fromEntries(
      groups
        .flatMap((group) => particularsIn(particulars, group))
        .map(({ label, value, isRequired }) => [label, value ?? (isRequired ? MISSING : undefined)]),
    );
  const own = rules.hasLaboratoryRules ? `, with the laboratory's own rules in ${RULE_FOLDERS.user}/` : "";
  return [
    heading(1, "Particulars", "particulars"),
    heading(2, "Report, laboratory and customer", "parties"),
    keyValues({
      ...given("report"),
      Title: undefined,
      "Date of issue": issued.slice(0, 10),
      ...given("authorised-by", "laboratory", "customer", "dates"),
    }),
    heading(2, "Device under test", "device"),
    keyValues(given("device")),
    heading(2, "System simulator", "simulator"),
    keyValues(given("simulator")),
    heading(2, "Method", "method"),
    keyValues({
      Method: METHOD,
      "Decision rule": DECISION_RULE,
      Software: `${tool.name} ${tool.version}${own}`,
      "Rules (SHA-256)": code(rules.sha256),
      ...given("statements"),
      Scope: "The results relate only to the item tested, as it was received, and to the enclosed captures.",
    }),
  ];
}

function evidenceBlocks({ captures, signature, secretsIncluded }: Contents): Block[] {
  const rows = captures.map(({ files, inputs, withheld }) => ({
    cells: [
      lines(
        files.flatMap(({ path, sha256, originalSha256 }) => [
          path,
          code(sha256),
          ...(originalSha256 === undefined
            ? []
            : ["Its embedded secrets were taken out. With them it had:", code(originalSha256)]),
        ]),
      ),
      lines([
        ...allPaths(inputFiles(inputs)),
        ...(inputs.test === undefined ? [] : [`Judged as ${inputs.test}`]),
        ...(inputs.ue === undefined ? [] : [`UE ${inputs.ue}`]),
        ...(withheld.length === 0 ? [] : [muted(`Not enclosed: ${withheld.join(", ")}`)]),
      ]),
    ],
    passed: true,
  }));
  const signed: Text = signature
    ? lines([
        code(opensslCommand(signature, "PUBLIC-KEY.pem")),
        `Get the public key from the laboratory itself. It is an ${signature.algorithm} key with the SHA-256:`,
        code(signature.publicKeySha256),
      ])
    : "There is none. The digests show damage, but whoever changes a file can change its digest too.";
  return [
    heading(1, "Checking this dossier", "checking"),
    keyValues({
      Digests: code(`sha256sum -c ${FILES.manifest}`),
      Signature: signed,
      Verdicts: [code("mcverdict verify ."), " checks every file, and judges the captures again."],
      Secrets: secretsIncluded
        ? strong("Keys and TLS secrets that were used are enclosed. Keep this dossier confidential.")
        : "No keys or TLS secrets are enclosed. Encrypted traffic can be judged again only with them.",
    }),
    ...titled(heading(2, "Captures", "captures"), table({ "File and SHA-256": 70, Inputs: 30 }, rows)),
  ];
}

export function campaignDocument(contents: Contents, results: Results): Document {
  const { particulars, tests, issued, warnings } = contents;
  const missing = missingParticulars(particulars, tests);
  return {
    title: particulars.report?.title ?? "MCData conformance test report",
    id: particulars.report?.id ?? "(id missing)",
    issued: new Date(issued),
    isDraft: missing.length > 0,
    blocks: [
      ...openingBlocks(contents, results, missing),
      ...disagreementBlocks(results),
      ...testBlocks(results),
      ...setAsideBlocks(contents, results),
      ...particularBlocks(contents),
      ...resultBlocks(contents, results),
      ...titled(heading(1, "Warnings", "warnings"), list(warnings)),
      ...evidenceBlocks(contents),
    ],
    attachments: [
      {
        name: FILES.csv,
        mediaType: "text/csv",
        description: "One row for each run",
        content: () => [summaryCsv(contents, results)],
      },
    ],
  };
}
