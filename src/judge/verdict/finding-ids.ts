import type { Finding, Run } from "../../result/report.js";

function withId(finding: Finding): Finding {
  const { code, path, erratum, id = [code, erratum ?? path].filter(Boolean).join(":") } = finding;
  return { id, ...finding };
}

/** A check that can tell its faults apart more finely gives its own id. Any other finding's is its code and its field. */
export function withFindingIds(run: Run): Run {
  const steps = run.steps.map((step) =>
    step.findings.length === 0 ? step : { ...step, findings: step.findings.map(withId) },
  );
  return { ...run, steps };
}
