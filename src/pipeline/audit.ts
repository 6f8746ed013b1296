/** Audits captures, each alone, and puts the results together. */
import { InputError } from "../common/errors.js";
import { packageVersion } from "../common/package-root.js";
import { openingsOf } from "../flows/openings.js";
import { record } from "../flows/record.js";
import { auditCapture, type CaptureAudit } from "../judge/audit/audit-capture.js";
import { countMessages } from "../protocols/collect/counts.js";
import { AUDIT_FORMAT, type Audit, type RuleTally } from "../result/audit.js";
import type { CoreRule } from "../rules/core/model.js";
import { planBatch, recordingName, type Batch, type PlannedRecording, type PlanOptions } from "./plan.js";

export interface AuditOptions extends Omit<PlanOptions, "test" | "observations" | "waivers"> {
  /** False leaves the captures' digests empty. */
  readonly digest?: boolean | undefined;
  /** Told the share of the reading that is done, from 0 to 1; undefined for input of unknown size. */
  readonly onProgress?: ((share: number | undefined) => void) | undefined;
}

function unreadable(planned: PlannedRecording, error: string): CaptureAudit {
  const counts = { messages: countMessages([]), audited: 0, repeats: 0, otherHttp: 0 };
  const capture = {
    name: recordingName(planned),
    files: [],
    health: [],
    parties: [],
    rulesApplied: [],
    ...counts,
    error,
  };
  return { capture, findings: [], deliveries: [], tallies: new Map() };
}

function tallyOf(
  { id, severity, finding, source, basis }: CoreRule,
  audits: readonly CaptureAudit[],
): RuleTally {
  const total = (key: "applied" | "broken" | "unchecked"): number =>
    severity === "off" ? 0 : audits.reduce((sum, { tallies }) => sum + (tallies.get(id)?.[key] ?? 0), 0);
  return {
    rule: id,
    severity,
    finding,
    source,
    basis,
    applied: total("applied"),
    broken: total("broken"),
    unchecked: total("unchecked"),
  };
}

export async function auditBatch(
  { setup, recordings }: Batch,
  { digest, onProgress }: AuditOptions,
): Promise<Audit> {
  const audits: CaptureAudit[] = [];
  for (const [done, planned] of recordings.entries()) {
    const { secrets, settings, ue } = planned.setup;
    try {
      const recording = await record(planned.paths, {
        ...secrets,
        digest,
        onProgress: (read, total) => onProgress?.(total && (done + read / total) / recordings.length),
      });
      const audited = auditCapture(recording, settings, ue);
      const openings = openingsOf(recording);
      audits.push(
        openings.length === 0 ? audited : { ...audited, capture: { ...audited.capture, openings } },
      );
    } catch (error) {
      if (!(error instanceof InputError) || recordings.length === 1) throw error;
      audits.push(unreadable(planned, error.message));
    }
  }
  const { core, files, changes = [] } = setup.settings.rules;
  const isUeSeen = audits.some(({ capture }) => capture.parties.some(({ address }) => address === setup.ue));
  return {
    format: AUDIT_FORMAT,
    tool: { name: "mcverdict", version: packageVersion() },
    findings: audits.flatMap(({ findings }) => findings),
    deliveries: audits.flatMap(({ deliveries }) => deliveries),
    rules: core.map((rule) => tallyOf(rule, audits)),
    captures: audits.map(({ capture }) => capture),
    ruleFiles: files,
    ruleChanges: changes,
    warnings: [
      ...setup.warnings,
      ...(setup.ue === undefined || isUeSeen ? [] : [`no message is from the UE ${setup.ue}`]),
    ],
  };
}

/** Does what `mcverdict audit` does, and returns what `--format json` prints. Throws as `check` does. */
export async function audit(
  captures: string | readonly string[],
  options: AuditOptions = {},
): Promise<Audit> {
  return auditBatch(await planBatch([captures].flat(), options), options);
}
