/**
 * One mapping of a keys file. A key may have been typed anywhere, even as a field's name, so messages are
 * made of our own words, line numbers and lengths, and never of the file's text.
 */
import type { InputError } from "../common/errors.js";
import { didYouMean } from "../common/nearest.js";
import { isMapping, type YamlFile } from "../common/yaml-file.js";
import { hexDigits } from "./hex.js";
import { slip, speller, tidy } from "./typed-text.js";

/** A value of the file, with the way to it. */
export interface Located {
  readonly file: YamlFile;
  readonly keys: readonly PropertyKey[];
  readonly value: unknown;
  /** Shared by the whole file. */
  readonly warnings: string[];
}

/** The allowed numbers of octets. */
export type Lengths = readonly number[] | { readonly most: number };

function either(choices: readonly (string | number)[]): string {
  return choices.join(", ").replace(/, (?=[^,]*$)/, " or ");
}

export class SecretEntry<Field extends string> {
  private readonly fields = new Map<Field, Located>();
  private readonly strays: string[] = [];

  constructor(
    private readonly entry: Located,
    spellings: Readonly<Record<Field, readonly string[]>>,
  ) {
    const names = Object.keys(spellings);
    if (!isMapping(entry.value)) {
      throw slip(this.placeOf(), `expected "name: value" pairs, with the names ${either(names)}`);
    }
    const fieldOf = speller(spellings);
    for (const [name, value] of Object.entries(entry.value)) {
      const member = { ...entry, keys: [...entry.keys, name], value };
      const place = entry.file.placeOf(member.keys);
      const field = fieldOf(name);
      if (field === undefined) {
        const stray = `${place}: unknown field${didYouMean(name.slice(0, 40), names)}`;
        this.strays.push(stray);
        entry.warnings.push(stray);
      } else if (this.fields.has(field)) throw slip(place, `${field} is given twice`);
      else this.fields.set(field, member);
    }
  }

  placeOf(field?: Field): string {
    return this.entry.file.placeOf(((field && this.fields.get(field)) ?? this.entry).keys);
  }

  slip(field: Field, cause: string): InputError {
    return slip(this.placeOf(field), `${field} ${cause}`);
  }

  warn(field: Field, remark: string): void {
    this.entry.warnings.push(`${this.placeOf(field)}: ${field} ${remark}`);
  }

  /** Throws, naming a misspelt field if there is one: the warnings are lost with the error. */
  lacks(...fields: Field[]): never {
    throw slip(this.placeOf(), [`${either(fields)} is missing`, ...this.strays.slice(0, 1)].join("; "));
  }

  /** The members of a list. One member may stand without its list. */
  list(field: Field): Located[] {
    const member = this.fields.get(field);
    if (!member) return [];
    const members = Array.isArray(member.value)
      ? member.value.map((value: unknown, index) => ({ ...member, keys: [...member.keys, index], value }))
      : [member];
    return members.filter(({ value }) => value !== "");
  }

  /** Exactly as typed. An empty field is one that is not given. */
  verbatim(field: Field): string | undefined {
    const value = this.fields.get(field)?.value ?? "";
    if (typeof value !== "string") throw this.slip(field, "must be one value, not a list or a mapping");
    return value || undefined;
  }

  text(field: Field): string | undefined {
    return tidy(this.verbatim(field) ?? "") || undefined;
  }

  octets(field: Field, lengths: Lengths): Buffer | undefined {
    const member = this.fields.get(field);
    return member && this.text(field) !== undefined ? octetsOf(member, field, lengths) : undefined;
  }

  choice<Choice extends string>(
    field: Field,
    spellings: Readonly<Record<Choice, readonly string[]>>,
  ): Choice | undefined {
    // Wireshark's names end in a remark such as [RFC3602]; its "ANY …" leaves the choice to trial.
    const text = this.text(field)?.split("[")[0];
    if (text === undefined || /^any\b/i.test(text)) return undefined;
    const choice = speller(spellings)(text);
    if (choice === undefined) throw this.slip(field, `must be ${either(Object.keys(spellings))}`);
    return choice;
  }
}

export function octetsOf({ file, keys, value }: Located, name: string, lengths: Lengths): Buffer {
  const digits = typeof value === "string" ? hexDigits(tidy(value)) : undefined;
  if (digits === undefined) throw slip(file.placeOf(keys), `${name} must be hex, two digits for each octet`);
  const length = digits.length / 2;
  if ("most" in lengths ? Number.isInteger(length) && length <= lengths.most : lengths.includes(length)) {
    return Buffer.from(digits, "hex");
  }
  const wanted =
    "most" in lengths ? `an even number up to ${lengths.most * 2}` : either(lengths.map((it) => it * 2));
  throw slip(file.placeOf(keys), `${name} has ${digits.length} hex digits, but needs ${wanted}`);
}
