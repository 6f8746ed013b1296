/** A run that the capture cannot tell from other test cases. It cannot pass, and fails only for what fails them all. */
import type { Finding } from "../../result/report.js";
import type { TestCase } from "../../rules/model.js";
import type { Binding } from "../match/binding.js";
import type { StepResult } from "./severity-policy.js";

/** The same traffic, judged as another test case. */
export interface Rival {
  readonly test: TestCase;
  readonly results: readonly StepResult[];
}

/** Labels and tables differ between test cases, so a fault is known by its kind and its place in the capture. */
function faultKey({ code, frame, path }: Finding): string {
  return `${code} ${frame ?? ""} ${path ?? ""}`;
}

function tieFinding(ids: readonly string[], results: readonly StepResult[]): Finding {
  const findings = results.flatMap((result) => result.findings);
  const lacksKey = findings.some(({ code }) => code === "unreadable" || code === "authentication");
  const named = `${ids.slice(0, -1).join(", ")} and ${ids.at(-1) ?? ""}`;
  return {
    severity: "inconclusive",
    code: "ambiguous-test",
    message: `The capture cannot tell ${named} apart`,
    remedy: `Name the test case with --test, or ${lacksKey ? "give the keys that open its content" : "capture the test to its end"}`,
  };
}

export function withTie(
  { test, boundSteps }: Binding,
  results: StepResult[],
  rivals: readonly Rival[],
): StepResult[] {
  if (rivals.length === 0) return results;
  const faults = rivals.map((rival) => ({
    id: rival.test.id,
    keys: new Set(
      rival.results.flatMap(({ findings }) =>
        findings.filter(({ severity }) => severity === "fail").map(faultKey),
      ),
    ),
  }));
  const weigh = (finding: Finding): Finding => {
    const lenient =
      finding.severity === "fail" ? faults.find(({ keys }) => !keys.has(faultKey(finding))) : undefined;
    if (!lenient) return finding;
    return {
      ...finding,
      severity: "inconclusive",
      message: `${finding.message}, but that is no fault in ${lenient.id}`,
    };
  };
  const firstMessage = boundSteps.findIndex(({ exchange }) => exchange);
  const tie = tieFinding([test.id, ...faults.map(({ id }) => id)], results);
  return results.map((result, position) => {
    const findings = result.findings.map(weigh);
    const fails = (path?: string): boolean =>
      findings.some((finding) => finding.severity === "fail" && finding.path === path);
    return {
      ...result,
      findings: position === firstMessage ? [tie, ...findings] : findings,
      rows: result.rows.map((row) =>
        row.result === "fail" && !fails(row.path) ? { ...row, result: "inconclusive" } : row,
      ),
      timers: result.timers.map((timer) =>
        timer.result === "fail" && !fails() ? { ...timer, result: "inconclusive" } : timer,
      ),
    };
  });
}
