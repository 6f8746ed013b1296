/** The files that people write. */
import { readFileSync } from "node:fs";
import { check } from "../../../src/pipeline/check.js";
import { readSetup } from "../../../src/pipeline/setup.js";
import { readKeyLog } from "../../../src/inputs/key-log.js";
import { readKeys } from "../../../src/inputs/keys.js";
import { readObservations } from "../../../src/inputs/observations.js";
import { readPixit } from "../../../src/inputs/pixit.js";
import { vocabularyOf } from "../../../src/judge/settings.js";
import { readSavedReport } from "../../../src/report/json/saved-report.js";
import { renderDiff } from "../../../src/report/diff/diff-text.js";
import { diffReports } from "../../../src/report/diff/diff.js";
import { renderJson } from "../../../src/report/formats.js";
import { renderLint, renderTest } from "../../../src/report/text/rules-listing.js";
import { findRuleFiles } from "../../../src/rules/read/files.js";
import { lintRules } from "../../../src/rules/lint/lint.js";
import { PASSING_SAMPLES, sample, SAMPLE_INPUTS } from "../../support/judging/samples.js";
import { SAVINGS } from "../../support/typed-files.js";
import { SETUP } from "../corpus.js";
import { checkCapture } from "../outputs.js";
import { requirePrintable, type Target } from "../target.js";

const read = (path: string): string => readFileSync(path, "latin1");

const TTCN_CONFIG = `[MODULE_PARAMETERS]
px_MCDATA_ID_User_A := "sip:mcdata-user-a@example.org"; /* a comment */
*.px_MCDATA_Group_A := "sip:mcdata-group-a" & "@example.org"  // another
px_Other := { a := '0A'O, b := $MACRO }
TDU1 := "120 ms"
[EXECUTE]
`;
const TIMERS = "draft: true\ntimers: {TDU1: 120 ms, guard: 30 s}\n";
const MORE_KEYS = `esp:
  - &first {spi: 0x0000a001, encryption: aes-cbc, key: 202122232425262728292a2b2c2d2e2f, integrity: hmac-sha1-96}
  - {<<: *first, spi: 2}
tls:
  - {psk: "40:41:42:43", identity: phone-1}
kms:
  - {master-secret: 505152535455565758595a5b5c5d5e5f60616263, uri: kms.example.org, key-period: 2592000}
`;
const TABLE =
  'Bench 3\n\ntest,step,verdict,note,run\n6.1.11,10,pass,"A tick, ""green""",1\n6.1.12,18,F,,all\n';

function typed(cases: number, texts: readonly string[], run: (path: string) => unknown): Target {
  return {
    cases,
    make(mutator) {
      const text = mutator.text(mutator.pick(texts), texts);
      if (!mutator.oneIn(8)) return Buffer.from(text, "latin1");
      return Buffer.from(mutator.pick(Object.values(SAVINGS))(text));
    },
    run: (_, path) => run(path),
  };
}

async function useRules(path: string): Promise<void> {
  const files = findRuleFiles({ user: path });
  const findings = lintRules(files);
  requirePrintable(renderLint(findings, files.length), "rules lint");
  if (findings.some(({ severity }) => severity === "error")) return;
  const setup = await readSetup({ ...SAMPLE_INPUTS, rules: path });
  const { rules } = setup.settings;
  for (const test of rules.tests) requirePrintable(renderTest(test, rules), "rules show");
  for (const name of PASSING_SAMPLES.filter((one) => one.endsWith("-pass.pcap")))
    await checkCapture(sample(name), setup);
}

const SAVED_REPORT = renderJson(await check(sample("6.3.1-fail.pcap"), SAMPLE_INPUTS));

function diffWithItself(path: string): void {
  const saved = readSavedReport(path);
  requirePrintable(renderDiff(diffReports(JSON.parse(SAVED_REPORT), saved)), "diff");
}

const vocabulary = vocabularyOf(SETUP.settings.rules);
const [pixit, keys, observations] = [SAMPLE_INPUTS.pixit, SAMPLE_INPUTS.keys, SAMPLE_INPUTS.observations].map(
  read,
);

export const TYPED_FILE_TARGETS: Record<string, Target> = {
  pixit: typed(120, [pixit + TIMERS, TTCN_CONFIG], (path) => readPixit(path, vocabulary)),
  keys: typed(80, [keys, keys + MORE_KEYS], readKeys),
  "key-log": typed(80, [read(SAMPLE_INPUTS.keylog)], readKeyLog),
  observations: typed(
    120,
    [observations, TABLE, TABLE.replaceAll(",", ";"), TABLE.replaceAll(",", "\t")],
    readObservations,
  ),
  rules: typed(
    5,
    findRuleFiles().map(({ location }) => read(location)),
    useRules,
  ),
  "saved-report": typed(30, [SAVED_REPORT], diffWithItself),
};
