/** What ISO/IEC 17025 7.8.2 asks a test report to say besides its results. */
import type { Particulars } from "../../inputs/campaign/schema.js";

export interface Particular {
  readonly label: string;
  /** Its name in the campaign file. */
  readonly key: string;
  readonly value: string | undefined;
  readonly isRequired: boolean;
}

type Group = keyof Particulars;
type Labels = { readonly [G in Group]-?: Record<keyof NonNullable<Particulars[G]>, string> };

const LABELS: Labels = {
  report: { id: "Report id", title: "Title" },
  laboratory: {
    name: "Laboratory",
    address: "Address",
    location: "Place of testing",
    accreditation: "Accreditation",
  },
  customer: { name: "Customer", contact: "Customer's contact" },
  device: {
    maker: "Maker",
    model: "Model",
    hardware: "Hardware version",
    software: "Software version",
    serial: "Serial number",
    description: "Description",
    condition: "Condition",
  },
  simulator: { maker: "Maker", model: "Model", software: "Software version", serial: "Serial number" },
  dates: { received: "Device received", from: "First day of testing", to: "Last day of testing" },
  "authorised-by": { name: "Authorised by", role: "Function" },
  statements: {
    deviations: "Deviations from the method",
    sampling: "Sampling",
    external: "Results of external providers",
    "customer-data": "Supplied by the customer",
    remarks: "Remarks",
  },
};

export const PARTICULAR_GROUPS = Object.keys(LABELS) as Group[];

/** The standard asks for these only where they apply. */
const OPTIONAL = new Set([
  "report.title",
  "laboratory.accreditation",
  "device.description",
  "device.condition",
  "simulator.serial",
  "authorised-by.role",
  "statements.sampling",
  "statements.external",
  "statements.customer-data",
  "statements.remarks",
]);

export function particularsIn(particulars: Particulars, group: Group): Particular[] {
  const values: Readonly<Record<string, string | undefined>> = particulars[group] ?? {};
  return Object.entries<string>(LABELS[group]).map(([name, label]) => {
    const key = `${group}.${name}`;
    return { label, key, value: values[name], isRequired: !OPTIONAL.has(key) };
  });
}

/** The names that the campaign file still has to give. The report is a draft until there are none. */
export function missingParticulars(
  particulars: Particulars,
  tests: readonly { selected: boolean }[],
): string[] {
  const all = PARTICULAR_GROUPS.flatMap((group) => particularsIn(particulars, group));
  return [
    ...all.filter(({ value, isRequired }) => isRequired && value === undefined).map(({ key }) => key),
    ...(tests.some(({ selected }) => selected) ? [] : ["tests"]),
  ];
}
