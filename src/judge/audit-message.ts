/** Judges a message that was bound to a step: what it is, whether it is well-formed and authentic, then its rows. */
import { formatDuration } from "../common/duration.js";
import type { Sighting } from "../flows/exchange.js";
import type { Field, Protection } from "../protocols/field.js";
import { messageLabel } from "../rules/model.js";
import { auditRows, holdsContent } from "./audit-rows.js";
import { CAPTURE_AGAIN, upperFirst } from "./blame.js";
import { closedByPeerOf, lossesDuring } from "./losses.js";
import { notableFields } from "./notable-fields.js";
import { labelOf, type StepAudit } from "./run-context.js";

const PROTECTION_SOURCE = "TS 33.180";
/** For each level. Problems of one level weigh the same, so those past this number change no verdict. */
const MOST_PROBLEMS_LISTED = 20;

function isExpectedKind({ message }: Sighting, { protocol, start }: StepAudit["step"]): boolean {
  return (
    message.protocol === protocol &&
    (start.endsWith("xx") ? message.start[0] === start[0] : message.start === start)
  );
}

function reportWrongKind(audit: StepAudit, sighting: Sighting): void {
  const { step, run } = audit;
  const actual = [labelOf(sighting), sighting.value("reason") ?? ""].join(" ").trim();
  const expected = messageLabel(step);
  audit.accuse({
    ...(sighting.message.isRequest
      ? { code: "wrong-message", message: `${actual} in place of the step's ${expected}`, path: "method" }
      : { code: "wrong-status", message: "Wrong status", path: "status" }),
    expected,
    actual,
    source: run.test.source,
  });
}

function reportIncomplete(
  audit: StepAudit,
  sighting: Sighting,
  { cause, detail }: { cause: string; detail: string },
): void {
  const { message } = sighting;
  const { recording, settings, traffic } = audit.run;
  const guardMs = settings.timerMs("guard");
  const wasStopped =
    audit.exchange?.response !== undefined && message.isRequest && message.protocol === "http";
  const wasCutOff = closedByPeerOf(sighting.sender, sighting) !== undefined;
  const hasWaited = ((recording.last?.time ?? 0) - message.last.time) * 1000 > guardMs;
  if (cause === "unfinished" && hasWaited && !wasStopped && !wasCutOff) {
    const text = `The ${labelOf(sighting)} is incomplete: it breaks off, and nothing follows within ${formatDuration(guardMs)}`;
    audit.accuse({ code: "malformed", message: text, source: audit.run.test.source });
    return;
  }
  const losses = lossesDuring(traffic, sighting.sender, message.first.time, message.last.time);
  audit.result.losses.push(
    ...losses.filter(({ kind, connection }) => kind === cause && connection === message.connection),
  );
  audit.add({
    severity: "inconclusive",
    code: "not-captured",
    message: `The capture has only the start of the ${labelOf(sighting)}. ${upperFirst(detail)}`,
    remedy: CAPTURE_AGAIN,
  });
}

function auditProtection(audit: StepAudit, field: Field, path: string, protection: Protection): void {
  const { state, keyName, keyId, derivedKey, detail } = protection;
  const key = [keyName, keyId].filter(Boolean).join(" ");
  if (state !== "failed") {
    // Where a missing key hides content, the rows that need it say so.
    if (field.hidden !== undefined) return;
    const message = state === "opened" ? `Protected with ${key}: ${detail}` : `Not verified: ${detail}`;
    audit.add({ severity: "note", code: "protection", message, path });
    return;
  }
  const shown = { code: "authentication", path, source: PROTECTION_SOURCE } as const;
  if (audit.run.provenKeys.has(derivedKey ?? "")) {
    const message = `Authentication fails under ${key}, though the same key opens other content of the run`;
    audit.accuse({ ...shown, message, expected: "content that its key authenticates", actual: detail });
  } else {
    const remedy = `Check that the key given as ${key} is the one in use (--keys)`;
    audit.add({ ...shown, severity: "inconclusive", message: upperFirst(detail), remedy });
  }
}

function auditFields(audit: StepAudit, sighting: Sighting): void {
  const withContent = holdsContent(audit);
  const counts = new Map<string, number>();
  for (const { field, path } of notableFields(sighting.tree)) {
    if (!withContent && /^body(\/|$)/.test(path)) continue;
    for (const { level, message, source } of field.problems ?? []) {
      const isMalformed = level === "malformed";
      if (isMalformed && sighting.sender === "UE") audit.run.blame.faultyFields.add(field);
      const count = (counts.get(level) ?? 0) + 1;
      counts.set(level, count);
      if (count > MOST_PROBLEMS_LISTED) continue;
      const text = isMalformed ? `Malformed: ${message}` : upperFirst(message);
      audit.accuse(
        { code: "malformed", message: text, ...(path === "" ? {} : { path }), source },
        { isAdvisory: !isMalformed },
      );
    }
    if (field.protection) auditProtection(audit, field, path, field.protection);
  }
  const unlisted = [...counts.values()].reduce(
    (sum, count) => sum + Math.max(0, count - MOST_PROBLEMS_LISTED),
    0,
  );
  if (unlisted > 0) {
    const message = `Further problems of this message, not listed: ${unlisted}`;
    audit.add({ severity: "note", code: "malformed", message });
  }
}

/** Returns whether the message is the step's kind and whole, so that its timing means something. */
export function auditMessage(audit: StepAudit, sighting: Sighting): boolean {
  const { incomplete } = sighting.message;
  if (!isExpectedKind(sighting, audit.step)) reportWrongKind(audit, sighting);
  else if (incomplete) reportIncomplete(audit, sighting, incomplete);
  else {
    auditFields(audit, sighting);
    auditRows(audit, sighting);
    return true;
  }
  return false;
}
