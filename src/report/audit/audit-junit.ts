/** An audit as JUnit XML: a suite for each capture, and a case for each rule that had something to check. */
import { groupBy } from "../../common/grouping.js";
import type { Audit, AuditedCapture } from "../../result/audit.js";
import { classNameOf, renderSuites, type Case, type Suite } from "../junit/junit-xml.js";
import {
  describeTotals,
  describeUnchecked,
  findingsOf,
  groupFindings,
  outcomeOf,
  type FindingGroup,
} from "./groups.js";

function groupLines({ first: { severity, party, address }, examples, frames }: FindingGroup): string[] {
  return [
    `${severity}: ${party} ${address}, ${frames}`,
    ...examples.flatMap(({ message, path, expected, actual, source }) => [
      `  ${message}`,
      ...Object.entries({ field: path, expected, actual, source }).flatMap(([name, value]) =>
        value === undefined ? [] : `    ${name}: ${value}`,
      ),
    ]),
  ];
}

function ruleCase(rule: string, groups: readonly FindingGroup[]): Case {
  const error = groups.find(({ first }) => first.severity === "error")?.first;
  return {
    name: rule,
    problem: error && { type: "fail", message: error.message },
    lines: groups.flatMap(groupLines),
  };
}

function suiteOf(audit: Audit, capture: AuditedCapture): Suite {
  const { name, start, error, rulesApplied } = capture;
  const findings = findingsOf(audit, capture);
  const groups = groupBy(groupFindings(findings), ({ first }) => first.rule);
  const isEmpty = outcomeOf(audit) === "inconclusive";
  const problem =
    error === undefined
      ? isEmpty
        ? { type: "no-messages", message: describeTotals(audit) }
        : undefined
      : { type: "unreadable", message: error };
  return {
    name,
    className: classNameOf("audit", name),
    start,
    durationMs: 0,
    properties: { capture: name },
    cases: [
      { name: "the capture can be read", problem, lines: describeUnchecked(capture, findings) },
      ...rulesApplied.map((rule) => ruleCase(rule, groups.get(rule) ?? [])),
    ],
  };
}

export function renderAuditJunit(audit: Audit): string {
  return renderSuites(
    audit.tool.name,
    audit.captures.map((capture) => suiteOf(audit, capture)),
  );
}
