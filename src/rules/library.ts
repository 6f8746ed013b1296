/** The definitions of all rule files, by name, before any is derived. */
import { didYouMean } from "../common/nearest.js";
import { schemaIssues } from "../common/schema-issues.js";
import type { YamlFile } from "../common/yaml-file.js";
import type { RuleProblem } from "./model.js";
import { ruleFileSchema, type RuleFileSpec } from "./schema.js";

/** A place in a rule file, which can be narrowed and complained about. */
export class Site {
  constructor(
    private readonly file: YamlFile,
    private readonly problems: RuleProblem[],
    private readonly keys: readonly PropertyKey[] = [],
  ) {}

  at(...keys: readonly PropertyKey[]): Site {
    return new Site(this.file, this.problems, [...this.keys, ...keys]);
  }

  get place(): string {
    return this.file.placeOf(this.keys);
  }

  complain(message: string): void {
    const { place } = this;
    // A default table is derived once for each step that uses it.
    if (!this.problems.some((known) => known.place === place && known.message === message)) {
      this.problems.push({ place, message });
    }
  }
}

export interface Definition<Spec> {
  readonly spec: Spec;
  readonly site: Site;
  readonly document: string | undefined;
}

type Section = "tables" | "procedures" | "lists" | "parameters" | "timers" | "errata";
type SpecOf<Name extends Section> = NonNullable<RuleFileSpec[Name]>[string];

/** Definitions of one kind. Those of a later folder replace those of an earlier one. */
export class Definitions<Spec> {
  private readonly entries = new Map<string, Definition<Spec> & { folder: number }>();

  constructor(private readonly noun: string) {}

  add(name: string, definition: Definition<Spec>, folder: number): void {
    const earlier = this.entries.get(name);
    if (earlier?.folder === folder)
      definition.site.complain(`${this.noun} ${name} is also at ${earlier.site.place}`);
    this.entries.set(name, { ...definition, folder });
  }

  /** Complains at `site` where there is no such definition. */
  need(name: string, site: Site): Definition<Spec> | undefined {
    const found = this.entries.get(name);
    if (!found) site.complain(`no ${this.noun} ${name}${didYouMean(name, this.entries.keys())}`);
    return found;
  }

  all(): [string, Definition<Spec>][] {
    return [...this.entries];
  }
}

export class Library {
  readonly problems: RuleProblem[] = [];
  readonly files: Definition<RuleFileSpec>[] = [];
  readonly tests = new Definitions<RuleFileSpec>("test case");
  readonly tables = new Definitions<SpecOf<"tables">>("table");
  readonly procedures = new Definitions<SpecOf<"procedures">>("procedure");
  readonly lists = new Definitions<SpecOf<"lists">>("list");
  readonly parameters = new Definitions<SpecOf<"parameters">>("PIXIT parameter");
  readonly timers = new Definitions<SpecOf<"timers">>("timer");
  readonly errata = new Definitions<SpecOf<"errata">>("erratum");

  add(file: YamlFile, folder: number): void {
    const site = new Site(file, this.problems);
    const parsed = ruleFileSchema.safeParse(file.data);
    if (!parsed.success) {
      for (const { keys, message } of schemaIssues(parsed.error.issues)) site.at(...keys).complain(message);
      return;
    }
    const spec = parsed.data;
    const { document } = spec;
    const addSection = <Spec>(
      to: Definitions<Spec>,
      section: Section,
      specs: Record<string, Spec> = {},
    ): void => {
      for (const [name, entry] of Object.entries(specs)) {
        to.add(name, { spec: entry, site: site.at(section, name), document }, folder);
      }
    };
    this.files.push({ spec, site, document });
    if (spec.test !== undefined) this.tests.add(spec.test, { spec, site, document }, folder);
    else if (spec.steps) site.at("steps").complain('steps need a "test" beside them');
    addSection(this.tables, "tables", spec.tables);
    addSection(this.procedures, "procedures", spec.procedures);
    addSection(this.lists, "lists", spec.lists);
    addSection(this.parameters, "parameters", spec.parameters);
    addSection(this.timers, "timers", spec.timers);
    addSection(this.errata, "errata", spec.errata);
  }

  /** The declared name of a PIXIT parameter, whatever its letter case or alias. */
  parameterName(name: string, site: Site): string {
    const wanted = name.toLowerCase();
    const found = this.parameters
      .all()
      .find(([declared, { spec }]) =>
        [declared, ...(spec.aliases ?? [])].some((one) => one.toLowerCase() === wanted),
      );
    if (!found) this.parameters.need(name, site);
    return found?.[0] ?? name;
  }

  erratum(id: string | undefined, site: Site): { erratum?: string } {
    if (id === undefined) return {};
    this.errata.need(id, site);
    return { erratum: id };
  }
}
