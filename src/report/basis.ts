/** What a test case rests on, in the words that every listing and report uses. */
import type { TestBasis } from "../rules/model.js";

const MEANINGS: Readonly<Record<TestBasis, string>> = {
  text: "the specification's steps and tables",
  suite: "the official test suite's steps and templates, which were read and not run",
  purposes: "the published test purposes, with steps of ours. The verdict is a pre-test result",
  assumed:
    "only a counterpart test case, with assumed purposes and steps of ours. The verdict is a pre-test result",
};

/** Whether its verdicts are no conformance verdicts, because the specification's steps are not held. */
export function isPreTest(basis: TestBasis | undefined): boolean {
  return basis === "purposes" || basis === "assumed";
}

/** Reports of release 0.1.0 state no basis, and all its test cases rest on the text. */
export function describeBasis(basis: TestBasis = "text"): string {
  return `${basis}: ${MEANINGS[basis]}`;
}

/** For a heading or a table cell. */
export function basisTag(basis: TestBasis = "text"): string {
  return isPreTest(basis) ? `pre-test, basis: ${basis}` : `basis: ${basis}`;
}
