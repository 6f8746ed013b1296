/** The signs by which a test case is recognised. It has its own, and those of the procedures that it calls. */
import { compilePredicates } from "../predicates/compile-predicates.js";
import type { NamedCondition, TestCase } from "../model.js";
import type { RuleFileSpec } from "../read/schema.js";
import type { Site } from "../read/site.js";
import { withResolvedSteps } from "./calls.js";
import type { StepScope } from "./compile-step.js";

export type Recognition = Pick<TestCase, "signs" | "otherServices">;

export function compileRecognition(
  spec: RuleFileSpec["recognise"],
  site: Site,
  { library, calls, conditions }: Omit<StepScope, "enclosures">,
): Recognition {
  const isMet = (name: string): boolean => conditions.some(({ names }) => names.includes(name));
  const clauses = (section: "signs" | "other-services"): NamedCondition[] =>
    (spec?.[section] ?? []).flatMap((clause, index) => {
      const at = site.at(section, index);
      const predicates = withResolvedSteps(compilePredicates(clause.if, library, at.at("if")), calls);
      const applies = (clause.when?.some(isMet) ?? true) && !clause.unless?.some(isMet);
      return applies ? [{ name: clause.name, predicates, place: at.place }] : [];
    });
  return { signs: clauses("signs"), otherServices: clauses("other-services") };
}

export function joinRecognitions(all: readonly Recognition[]): Recognition {
  return {
    signs: all.flatMap(({ signs }) => signs),
    otherServices: all.flatMap(({ otherServices }) => otherServices),
  };
}
