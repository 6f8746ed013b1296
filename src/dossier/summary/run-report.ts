/** A run's own report in a dossier. Building writes it, and verifying makes it again to compare. */
import { stringify } from "yaml";
import { assembleReport } from "../../pipeline/assemble.js";
import type { Setup } from "../../pipeline/setup.js";
import type { CaptureVerdicts } from "../../judge/judge-capture.js";
import { lines, strong } from "../../report/document/blocks.js";
import type { Document } from "../../report/document/model.js";
import type { DocumentOptions } from "../../report/document/report-document.js";
import type { Report, Run } from "../../result/report.js";
import { describeSetAside } from "./result-blocks.js";
import type { Attempt, Contents, Results } from "./results.js";

/** `run` has its observations already. */
export function runReport(
  { issued, captures }: Contents,
  { folder, waivers }: Attempt,
  { setup, verdicts, run }: { setup: Setup; verdicts: CaptureVerdicts; run: Run },
): Report {
  const entries = waivers.map((waiver) => ({ ...waiver, place: folder }));
  const report = assembleReport(
    {
      ...setup,
      observations: [],
      waivers: entries.length > 0 ? { entries, today: issued.slice(0, 10) } : undefined,
    },
    [{ ...verdicts, runs: [run], otherTraffic: [] }],
  );
  // These say what the laboratory used, whatever a reviewer has.
  const capture = captures.find(({ runs }) => runs.some((one) => one.folder === folder));
  const wasUsed = (kind: "keys" | "keylog"): boolean =>
    capture !== undefined && (capture.inputs[kind] !== undefined || capture.withheld.includes(kind));
  return {
    ...report,
    parameters: { ...report.parameters, keys: wasUsed("keys"), keylog: wasUsed("keylog") },
  };
}

/** `campaign` is the campaign's own report. */
export function runDocumentOptions(campaign: Document, attempt: Attempt, results: Results): DocumentOptions {
  const [decision] = describeSetAside(attempt, results);
  return {
    id: `${campaign.id} / ${attempt.test} #${attempt.attempt}`,
    issued: campaign.issued,
    isDraft: campaign.isDraft,
    notice:
      decision === undefined
        ? undefined
        : {
            kind: "paragraph",
            text: lines([strong("This attempt does not count in the campaign."), decision]),
          },
  };
}

/** The entries that applied to the run, in a form that applies to its evidence capture too. */
export function observationsOf({ test, steps }: Run): string | undefined {
  const seen = new Map(
    steps.flatMap(({ id, observation }) => (observation ? [[id, observation] as const] : [])),
  );
  const observations = [...seen].map(([step, observation]) => ({ test, step, run: "all", ...observation }));
  return observations.length === 0 ? undefined : stringify({ observations });
}
