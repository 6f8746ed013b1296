/** The one tree that every message decodes to. Rules address it by path; reports and the UI draw it. */
import { flatMap } from "../common/grouping.js";

/** A run of bytes with a name: a message as it was sent, or something derived from one. */
export interface ByteSource {
  /** For people: "SIP message", "decoded base64", "decrypted with CSK 2a3b4c5d", "joined chunks". */
  readonly label: string;
  readonly bytes: Buffer;
  /** What derived bytes were made from, in order. Empty for a message's own bytes. */
  readonly parents: readonly Span[];
}

export interface Span {
  readonly source: ByteSource;
  readonly start: number;
  readonly end: number;
}

/** Decides how two values are compared; see equality.ts. */
export type FieldKind =
  | "group"
  | "text"
  | "token"
  | "number"
  | "uri"
  | "host-port"
  | "uuid"
  | "time"
  | "enum"
  | "status-id"
  | "bytes";

export interface Problem {
  /** `malformed` breaks a format that a specification states. `remark` rests on less, or is harmless. */
  readonly level: "malformed" | "remark";
  readonly message: string;
  /** The clause that defines the format. */
  readonly source: string;
  /** Of a `malformed` field: its meaning is still plain, so a receiver can act on it. */
  readonly isReadable?: true;
  /** The bytes at fault, where they are only a part of the field. */
  readonly span?: Span;
}

/** How protected content or a signature fared. Never holds key material. */
export interface Protection {
  readonly state: "opened" | "no-key" | "failed";
  /** Such as CSK. */
  readonly keyName: string;
  /** Eight hex digits, where the message names its key. */
  readonly keyId?: string;
  /** Names the derived key that was tried. Equal names mean the same key. */
  readonly derivedKey?: string;
  /** Where the key was recovered from a MIKEY-SAKKE message: the frames that message depends on. */
  readonly keyFrames?: readonly number[];
  /** Opened: the layout that fitted. Otherwise: the cause, and what to supply. */
  readonly detail: string;
}

export interface Field {
  /** A path segment; looked up whatever its letter case, except below an XML body. */
  readonly name: string;
  readonly kind: FieldKind;
  /** Decoded: unfolded, unquoted, decrypted. A `time` is ISO 8601 in UTC. A secret is its digest. */
  readonly value?: string;
  /** The number behind an `enum`. */
  readonly code?: number;
  /** The bytes of the value; of the whole element for a group. Missing where the field is computed. */
  readonly span?: Span;
  /** The bytes of the whole element: header line or list item, parameter, XML element, IE, MIME part. */
  readonly extent?: Span;
  readonly children: readonly Field[];
  readonly problems?: readonly Problem[];
  /** Why the value, and any child that is not listed, cannot be seen. Not the same as being absent. */
  readonly hidden?: string;
  readonly protection?: Protection;
  /** The bytes of `span` must be masked wherever they are shown. */
  readonly secret?: true;
}

/** Visits a tree in document order, with each field's path. */
export function* walkFields(parent: Field, prefix = ""): Generator<{ field: Field; path: string }> {
  for (const field of parent.children) {
    const path = prefix + field.name;
    yield { field, path };
    yield* walkFields(field, `${path}/`);
  }
}

/** The same without the paths, and with the root. */
export function allFields(root: Field, found: Field[] = []): Field[] {
  found.push(root);
  for (const child of root.children) allFields(child, found);
  return found;
}

/** The field and all below it. */
export function countFields({ children }: Field): number {
  return children.reduce((sum, child) => sum + countFields(child), 1);
}

const CASE_BIT = 0x20;

/** Most comparisons are settled without making lower-case copies. */
export function isSameName(a: string, b: string): boolean {
  if (a.length !== b.length) return false;
  if (a === b) return true;
  const last = a.length - 1;
  const differences = (a.charCodeAt(0) ^ b.charCodeAt(0)) | (a.charCodeAt(last) ^ b.charCodeAt(last));
  return (differences & ~CASE_BIT) === 0 && a.toLowerCase() === b.toLowerCase();
}

/** Whether the field is too broken to be read. Such a field has a finding of its own. */
export function isUnreadable({ problems, protection }: Field): boolean {
  return (
    protection?.state === "failed" ||
    (problems?.some(({ level, isReadable }) => level === "malformed" && !isReadable) ?? false)
  );
}

export function childrenNamed(parent: Field | undefined, name: string): Field[] {
  return parent?.children.filter((child) => isSameName(child.name, name)) ?? [];
}

/** Paths are written in the code, so there are few of them. */
const SPLIT_PATHS = new Map<string, readonly string[]>();

function namesIn(path: string): readonly string[] {
  let names = SPLIT_PATHS.get(path);
  if (!names) SPLIT_PATHS.set(path, (names = path.split("/")));
  return names;
}

/** The first field at a plain path, such as `header/From/tag`. */
export function fieldAt(root: Field | undefined, path: string): Field | undefined {
  let field = root;
  for (const name of namesIn(path)) field = field?.children.find((child) => isSameName(child.name, name));
  return field;
}

export function valueAt(root: Field | undefined, path: string): string | undefined {
  return fieldAt(root, path)?.value;
}

/** Every field at a plain path. */
export function fieldsAt(root: Field | undefined, path: string): Field[] {
  let fields = root ? [root] : [];
  for (const name of namesIn(path)) fields = flatMap(fields, (field) => childrenNamed(field, name));
  return fields;
}
