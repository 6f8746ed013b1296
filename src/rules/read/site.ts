/** Places in rule files, and what is found at them. */
import type { YamlFile } from "../../common/yaml-file.js";
import type { RuleProblem } from "../model.js";

/** Problems in the order found, each once: a default table is derived for every step that uses it. */
export class ProblemList {
  private readonly byKey = new Map<string, RuleProblem>();

  add(problem: RuleProblem, key = `${problem.place} ${problem.message}`): void {
    if (!this.byKey.has(key)) this.byKey.set(key, problem);
  }

  get all(): RuleProblem[] {
    return [...this.byKey.values()];
  }
}

export class Log {
  /** Rules with one of these are refused. */
  problems = new ProblemList();
  /** Only the linter shows these. */
  warnings = new ProblemList();

  /** Forgets whatever `work` finds. */
  muted<Result>(work: () => Result): Result {
    const { problems, warnings } = this;
    Object.assign(this, new Log());
    const result = work();
    Object.assign(this, { problems, warnings });
    return result;
  }
}

interface Origin {
  readonly file: YamlFile;
  readonly log: Log;
  readonly isUsers: boolean;
  /** The line of the user's that led into this shipped file. */
  readonly usedAt?: string | undefined;
}

/** A place in a rule file, which can be narrowed and complained about. */
export class Site {
  constructor(
    private readonly origin: Origin,
    private readonly keys: readonly PropertyKey[] = [],
  ) {}

  at(...keys: readonly PropertyKey[]): Site {
    return new Site(this.origin, [...this.keys, ...keys]);
  }

  get place(): string {
    return this.origin.file.placeOf(this.keys);
  }

  /** The top-level key that it lies below. */
  get section(): PropertyKey | undefined {
    return this.keys[0];
  }

  get isUsers(): boolean {
    return this.origin.isUsers;
  }

  /** The line of the user's that a problem here would be laid at. */
  get usedAt(): string | undefined {
    return this.origin.usedAt;
  }

  /** Shipped rules are sound by themselves, so what goes wrong in them is due to the user's line that uses them. */
  reachedFrom(user: Site): Site {
    if (this.isUsers) return this;
    const usedAt = user.isUsers ? user.place : user.origin.usedAt;
    return new Site({ ...this.origin, usedAt }, this.keys);
  }

  complain(message: string): void {
    this.addTo(this.origin.log.problems, message);
  }

  warn(message: string): void {
    this.addTo(this.origin.log.warnings, message);
  }

  private addTo(list: ProblemList, message: string): void {
    const { usedAt } = this.origin;
    if (usedAt === undefined) list.add({ place: this.place, message });
    else list.add({ place: usedAt, message: `${this.place} does not fit here: ${message}` }, usedAt);
  }
}
