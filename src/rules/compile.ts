/** Rule files to a rule set, with every problem that was found on the way. */
import { parseDurationMs } from "../common/duration.js";
import { InputError } from "../common/errors.js";
import { readTextFile } from "../common/text-file.js";
import { parseYaml, type YamlFile } from "../common/yaml-file.js";
import { ruleChanges } from "./tables/changes.js";
import { checkPattern, compilePredicates, compilePath } from "./predicates/compile-predicates.js";
import { compileCoreRules } from "./core/compile.js";
import { compileSteps } from "./steps/compile-tree.js";
import { compileRecognition, joinRecognitions } from "./steps/recognition.js";
import type { RuleFile } from "./read/files.js";
import { Library, type Definition } from "./read/library.js";
import type {
  NamedCondition,
  Parameter,
  RuleProblem,
  RuleSet,
  TestCase,
  TimerDefinition,
  TrafficClass,
  TrafficRules,
  ValuePlace,
} from "./model.js";
import { ROOT } from "./path.js";
import { danglingReferences } from "./references.js";
import type { PredicatesSpec, RuleFileSpec, ValuePlacesSpec } from "./read/schema.js";
import type { Site } from "./read/site.js";
import { surveyTables } from "./tables/survey-tables.js";

export interface Compiled {
  readonly rules: RuleSet;
  readonly library: Library;
  /** The rules must not be used unless this is empty. */
  readonly problems: readonly RuleProblem[];
}

function compileClause(
  spec: { name: string; if?: PredicatesSpec | undefined },
  library: Library,
  site: Site,
): NamedCondition {
  return {
    name: spec.name,
    predicates: compilePredicates(spec.if, library, site.at("if")),
    place: site.place,
  };
}

function compileClasses(specs: RuleFileSpec["tolerates"], library: Library, site: Site): TrafficClass[] {
  return (specs ?? []).map((one, index) => ({
    ...compileClause(one, library, site.at(index)),
    protocol: one.protocol,
    methods: one.methods ?? [],
  }));
}

function compileTest(
  id: string,
  { spec, site, document }: Definition<RuleFileSpec>,
  library: Library,
): TestCase {
  const conditions = [{ names: spec["step-conditions"] ?? [], site: site.at("step-conditions") }];
  const { steps, tree, ...ofProcedures } = compileSteps(
    spec.steps ?? [],
    library,
    site.at("steps"),
    conditions,
  );
  const own = compileRecognition(spec.recognise, site.at("recognise"), { library, calls: [], conditions });
  const test: TestCase = {
    id,
    title: spec.title ?? "",
    basis: spec.basis ?? "text",
    ...(site.isUsers && { isUsers: true }),
    isPreamble: spec.preamble ?? false,
    source: spec.source ?? [document, id].filter(Boolean).join(" "),
    place: site.at("test").place,
    purposes: Object.entries(spec.purposes ?? {}).map(([purpose, text]) => ({ id: purpose, text })),
    requirements: (spec.requirements ?? []).map((requirement, index) => ({
      source: requirement.source,
      text: requirement.text,
      steps: requirement.steps ?? [],
      notShown: requirement["not-shown"],
      place: site.at("requirements", index).place,
    })),
    ...joinRecognitions([own, ofProcedures]),
    tolerates: compileClasses(spec.tolerates, library, site.at("tolerates")),
    steps,
    tree,
  };
  if (!test.steps.some((step) => step.kind === "message"))
    site.at("test").complain("a test case needs a message step");
  const isAmended = !site.isUsers && library.files.some((file) => file.site.isUsers);
  for (const problem of danglingReferences(test, isAmended)) library.log.problems.add(problem);
  return test;
}

function compilePlaces(specs: ValuePlacesSpec | undefined, library: Library, site: Site): ValuePlace[] {
  return (specs ?? []).map(({ from, path, if: predicates, extract, as }, index) => {
    if (extract !== undefined) checkPattern(extract, site.at(index, "extract"));
    else if (as !== undefined) site.at(index).complain('"as" needs extract');
    return {
      from,
      path: compilePath(path, { library, site: site.at(index), base: ROOT }),
      predicates: compilePredicates(predicates, library, site.at(index, "if")),
      extract,
      as,
    };
  });
}

function compileParameters(library: Library): Parameter[] {
  return library.parameters.all().map(([name, { spec, site }]) => ({
    name,
    aliases: spec.aliases ?? [],
    kind: spec.kind ?? "text",
    description: spec.text,
    names: spec.names,
    optional: spec.optional ?? false,
    derivesKeys: spec["derives-keys"] ?? false,
    labOnly: spec["lab-only"] ?? false,
    example: spec.example,
    foundAt: compilePlaces(spec["found-at"], library, site.at("found-at")),
    statedAt: compilePlaces(spec["stated-at"], library, site.at("stated-at")),
  }));
}

function compileTimers(library: Library): TimerDefinition[] {
  return library.timers.all().map(([name, { spec, site }]) => {
    const percent = /^(\d+) ?%$/.exec(spec.default)?.[1];
    const ms = parseDurationMs(spec.default);
    if (percent === undefined && ms === undefined)
      site.at("default").complain("expected a time with its unit");
    return {
      name,
      description: spec.text,
      source: spec.source,
      ms,
      percent: percent ? Number(percent) : undefined,
    };
  });
}

function compileTraffic(library: Library): TrafficRules {
  const section = (name: keyof NonNullable<RuleFileSpec["traffic"]>): TrafficClass[] =>
    library.files.flatMap(({ spec, site }) =>
      compileClasses(spec.traffic?.[name], library, site.at("traffic", name)),
    );
  return {
    tolerated: section("tolerated"),
    neverTolerated: section("never-tolerated"),
    spare: section("spare"),
    mcdata: section("mcdata"),
  };
}

/** Parsing is most of the cost of compiling, and a process may compile the shipped rules with many sets of its own. */
const parsedShipped = new Map<string, YamlFile>();

function parsed({ location, shownAs, origin, sha256 }: RuleFile): YamlFile {
  const key = `${shownAs} ${sha256}`;
  const file = parsedShipped.get(key) ?? parseYaml(readTextFile(location), shownAs);
  if (origin === "shipped") parsedShipped.set(key, file);
  return file;
}

export function readLibrary(files: readonly RuleFile[]): Library {
  const library = new Library();
  for (const file of files) {
    try {
      library.add(parsed(file), file.origin === "user");
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      const [place = "", ...cause] = error.message.split(": ");
      library.log.problems.add({ place, message: cause.join(": ") });
      library.excuseAll();
    }
  }
  return library;
}

/** `shipped` is what the shipped ones among the files compile to. It spares their test cases where the user only adds. */
export function compileRules(files: readonly RuleFile[], shipped?: RuleSet): Compiled {
  const library = readLibrary(files);
  const ready = library.onlyAdds ? shipped?.tests : undefined;
  const tests = library.tests
    .all()
    .map(
      ([id, definition]) =>
        (definition.site.isUsers ? undefined : ready?.find((test) => test.id === id)) ??
        compileTest(id, definition, library),
    )
    .sort((a, b) => a.id.localeCompare(b.id, "en", { numeric: true }));
  surveyTables(tests, library, ready !== undefined);
  const core = compileCoreRules(library);
  const changes = [...ruleChanges(library), ...core.changes];
  const rules: RuleSet = {
    ...(changes.length > 0 && { changes }),
    files: files.map(({ path, origin, sha256 }) => ({ path, origin, sha256 })),
    tests,
    parameters: compileParameters(library),
    timers: compileTimers(library),
    errata: Object.fromEntries(library.errata.all().map(([id, { spec }]) => [id, spec])),
    traffic: compileTraffic(library),
    core: core.rules,
  };
  return { rules, library, problems: library.log.problems.all };
}
