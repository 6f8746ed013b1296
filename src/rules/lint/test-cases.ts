/** Whether a test case's purposes, signs and requirements are tied to its steps. */
import { didYouMean } from "../../common/nearest.js";
import type { RuleProblem, TestCase } from "../model.js";
import { rowsChecking } from "../requirements.js";
import type { Site } from "../read/site.js";

export function testErrors(test: TestCase, site: Site | undefined): RuleProblem[] {
  const { place, steps } = test;
  const ids = new Set(steps.map(({ id }) => id));
  const served = new Set(steps.flatMap(({ purposes }) => purposes));
  const unrecognisable = `test case ${test.id} has no "signs" under "recognise", so no traffic is taken for it`;
  return [
    ...(test.signs.length === 0 ? [{ place, message: unrecognisable }] : []),
    ...test.purposes
      .filter(({ id }) => !served.has(id))
      .map((purpose) => ({
        place: site?.at("purposes", purpose.id).place ?? place,
        message: `no step has test purpose ${purpose.id}`,
      })),
    ...test.requirements.flatMap((requirement) =>
      requirement.steps
        .filter((id) => !ids.has(id))
        .map((id) => ({ place: requirement.place, message: `no step ${id}${didYouMean(id, ids)}` })),
    ),
  ];
}

export function testWarnings(test: TestCase): RuleProblem[] {
  return test.requirements
    .filter(
      (one) => one.steps.length === 0 && one.notShown === undefined && rowsChecking(one, test).length === 0,
    )
    .map(({ place, source }) => ({
      place,
      message: `nothing checks ${source}: cite it in a row of the UE, or give it "steps" or "not-shown"`,
    }));
}
