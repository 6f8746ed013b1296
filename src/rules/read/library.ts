/** The definitions of all rule files, by name, before any is derived. */
import { memo } from "../../common/memo.js";
import { didYouMean } from "../../common/nearest.js";
import type { YamlFile } from "../../common/yaml-file.js";
import { parseRuleFile, SECTIONS, type Section } from "./parse-file.js";
import type { FieldPath } from "../path.js";
import type { RuleFileSpec } from "./schema.js";
import { Log, Site } from "./site.js";

export interface Definition<Spec> {
  readonly spec: Spec;
  readonly site: Site;
  readonly document: string | undefined;
}

/** A table as a step reaches it. */
export interface TableUse {
  readonly id: string;
  readonly conditions: ReadonlySet<string>;
  /** Where its paths start. */
  readonly base: FieldPath;
}

type SpecOf<Name extends Section> = NonNullable<RuleFileSpec[Name]>[string];

/** Definitions of one kind. A user's replace the shipped ones. */
export class Definitions<Spec> {
  private readonly entries = new Map<string, Definition<Spec> & { isUsers: boolean }>();
  private readonly shipped = new Map<string, Definition<Spec>>();
  private readonly unreadable = new Set<string>();
  private mayLackAny = false;

  constructor(readonly noun: string) {}

  add(name: string, definition: Definition<Spec>, isUsers: boolean): void {
    const earlier = this.entries.get(name);
    if (earlier?.isUsers === isUsers)
      definition.site.complain(`${this.noun} ${name} is also at ${earlier.site.place}`);
    else if (earlier && isUsers) this.shipped.set(name, earlier);
    this.entries.set(name, { ...definition, isUsers });
  }

  /** A definition, or without a name any, was lost to a fault that has been reported. Its uses are no new fault. */
  excuse(name?: string): void {
    if (name === undefined) this.mayLackAny = true;
    else this.unreadable.add(name);
  }

  find(name: string): Definition<Spec> | undefined {
    return this.entries.get(name);
  }

  /** The shipped definition that a user's has replaced. */
  replaced(name: string): Definition<Spec> | undefined {
    return this.shipped.get(name);
  }

  get hasReplacements(): boolean {
    return this.shipped.size > 0;
  }

  /** Whether there is surely no such definition. */
  lacks(name: string): boolean {
    return !this.entries.has(name) && !this.mayLackAny && !this.unreadable.has(name);
  }

  /** Complains at `site` where there is no such definition. */
  need(name: string, site: Site): Definition<Spec> | undefined {
    if (this.lacks(name)) site.complain(`no ${this.noun} ${name}${didYouMean(name, this.entries.keys())}`);
    return this.entries.get(name);
  }

  all(): [string, Definition<Spec>][] {
    return [...this.entries];
  }
}

const parsedOnce = memo((file: YamlFile) => parseRuleFile(file.data));

export class Library {
  readonly log = new Log();
  readonly files: Definition<RuleFileSpec>[] = [];
  readonly tests = new Definitions<RuleFileSpec>("test case");
  readonly tables = new Definitions<SpecOf<"tables">>("table");
  readonly conditions = new Definitions<SpecOf<"conditions">>("condition");
  readonly procedures = new Definitions<SpecOf<"procedures">>("procedure");
  readonly lists = new Definitions<SpecOf<"lists">>("list");
  readonly parameters = new Definitions<SpecOf<"parameters">>("PIXIT parameter");
  readonly timers = new Definitions<SpecOf<"timers">>("timer");
  readonly errata = new Definitions<SpecOf<"errata">>("erratum");
  /** Filled while tables are derived: the conditions that are set anywhere, and the uses of replaced tables. */
  readonly conditionsSet = new Set<string>();
  readonly replacedTableUses = new Map<string, TableUse>();
  /** Each condition that a user's line sets, and whether any table that it reaches has rows for it. */
  readonly usersConditions = new Map<string, { name: string; place: string; hasEffect: boolean }>();
  /** False once a part of a file could not be read. */
  isWhole = true;

  add(file: YamlFile, isUsers: boolean): void {
    const site = new Site({ file, log: this.log, isUsers });
    const { spec, issues, dropped } = parsedOnce(file);
    for (const { keys, message } of issues) site.at(...keys).complain(message);
    if (!spec) this.excuseAll();
    for (const keys of dropped) this.excuse(keys);
    if (!spec) return;

    const { document } = spec;
    this.files.push({ spec, site, document });
    for (const section of SECTIONS) {
      const definitions: Definitions<unknown> = this[section];
      for (const [name, entry] of Object.entries<unknown>(spec[section] ?? {}))
        definitions.add(name, { spec: entry, site: site.at(section, name), document }, isUsers);
    }
    // Half a test case would only draw complaints about the other half.
    if (dropped.some((keys) => keys.length === 1 && keys[0] !== "format")) return;
    if (spec.test !== undefined) this.tests.add(spec.test, { spec, site, document }, isUsers);
    else if (spec.steps) site.at("steps").complain('steps need a "test" beside them');
  }

  /** Whether the user's files leave alone everything that a shipped test case draws on. */
  get onlyAdds(): boolean {
    return SECTIONS.every((section) => !this[section].hasReplacements);
  }

  /** After a file that could not be read, which may have defined anything. */
  excuseAll(): void {
    this.isWhole = false;
    for (const section of SECTIONS) this[section].excuse();
  }

  private excuse([key, name]: readonly PropertyKey[]): void {
    this.isWhole = false;
    const section = SECTIONS.find((one) => one === key);
    if (section) this[section].excuse(name === undefined ? undefined : String(name));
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
