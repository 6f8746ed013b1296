/** Suites of cases as JUnit XML. */
import { XMLBuilder } from "fast-xml-parser";
import { printable } from "../../common/printable.js";

export interface Case {
  readonly name: string;
  /** Why it did not pass: "fail" makes a failure, and any other type an error. */
  readonly problem?: { readonly type: string; readonly message: string };
  readonly lines: readonly string[];
}

export interface Suite {
  readonly name: string;
  /** Tells the cases of one suite from the same steps in another. */
  readonly className: string;
  readonly start?: string | undefined;
  readonly durationMs: number;
  readonly properties: Readonly<Record<string, string>>;
  readonly cases: readonly Case[];
}

/** Jenkins splits a class name at its last dot, into a package and a class. */
export function classNameOf(group: string, member: string): string {
  return `${group}.${member.replaceAll(".", "_")}`;
}

function attributes(values: Readonly<Record<string, string | number | undefined>>): Record<string, string> {
  return Object.fromEntries(
    Object.entries(values).flatMap(([name, value]) =>
      value === undefined ? [] : [[`@_${name}`, printable(String(value))]],
    ),
  );
}

function totalsOf(suites: readonly Suite[]): Record<string, string | number> {
  const types = suites.flatMap(({ cases }) => cases.map(({ problem }) => problem?.type));
  const failures = types.filter((type) => type === "fail").length;
  return {
    tests: types.length,
    failures,
    errors: types.filter((type) => type !== undefined).length - failures,
    time: (suites.reduce((sum, { durationMs }) => sum + durationMs, 0) / 1000).toFixed(3),
  };
}

function caseElement({ name, problem, lines }: Case, classname: string): object {
  const text = lines.map(printable).join("\n");
  const head = attributes({ name, classname });
  if (!problem) return text === "" ? head : { ...head, "system-out": text };
  return {
    ...head,
    [problem.type === "fail" ? "failure" : "error"]: { ...attributes(problem), "#text": text },
  };
}

function suiteElement(suite: Suite): object {
  const property = Object.entries(suite.properties).map(([name, value]) => attributes({ name, value }));
  return {
    // JUnit's schema takes a time without fraction or zone; it is UTC.
    ...attributes({
      name: suite.name,
      ...totalsOf([suite]),
      skipped: 0,
      timestamp: suite.start?.slice(0, 19),
    }),
    properties: { property },
    testcase: suite.cases.map((one) => caseElement(one, suite.className)),
  };
}

export function renderSuites(name: string, suites: readonly Suite[]): string {
  // eslint-disable-next-line @typescript-eslint/no-deprecated -- the same class, also published apart
  const builder = new XMLBuilder({
    format: true,
    ignoreAttributes: false,
    suppressEmptyNode: true,
    suppressBooleanAttributes: false,
  });
  return builder.build({
    "?xml": attributes({ version: "1.0", encoding: "UTF-8" }),
    testsuites: {
      ...attributes({ name, ...totalsOf(suites) }),
      testsuite: suites.map(suiteElement),
    },
  });
}
