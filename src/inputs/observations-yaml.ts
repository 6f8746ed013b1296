/** Observations as YAML: a list of entries, alone or under `observations` beside an `operator` for all. */
import { isMap, isNode, isScalar, isSeq, parseDocument, YAMLMap, YAMLSeq, type Document } from "yaml";
import { didYouMean } from "../common/nearest.js";
import { isMapping, mendPastedYaml, parseYaml, type YamlFile } from "../common/yaml-file.js";
import { fieldOf, unknownField, type Row, type Sheet } from "./observation-row.js";
import { fold, shown, slip } from "./typed-text.js";

const LIST_NAME = "observations";
const SHAPE = 'a list under "observations:", or a table whose header names test, step and verdict';

function rowOf(file: YamlFile, keys: readonly PropertyKey[], entry: object, warnings: string[]): Row {
  const fields: Row["fields"] = {};
  for (const [name, value] of Object.entries(entry)) {
    const place = file.placeOf([...keys, name]);
    const field = fieldOf(name);
    if (field === undefined) {
      const hint = value === "" ? " (a note with a comma needs quotes)" : "";
      warnings.push(unknownField(name, place) + hint);
    } else if (field in fields) throw slip(place, `the ${field} is given twice`);
    else if (typeof value === "string") fields[field] = value;
    else throw slip(place, `the ${field} must be one value, not a list or a mapping`);
  }
  return { fields, place: file.placeOf(keys) };
}

/** The key path of the list, and the file's operator. */
function outlineOf(file: YamlFile, warnings: string[]): { keys: string[]; list: unknown; operator?: string } {
  if (Array.isArray(file.data)) return { keys: [], list: file.data };
  const top = file.data || {};
  if (!isMapping(top)) throw slip(file.placeOf([]), `expected ${SHAPE}`);
  const listName = Object.keys(top).find((name) => fold(name) === LIST_NAME) ?? LIST_NAME;
  let operator: string | undefined;
  for (const [name, value] of Object.entries(top).filter(([other]) => other !== listName)) {
    const place = file.placeOf([name]);
    const field = fieldOf(name);
    const cause = `unknown name ${shown(name)}${didYouMean(name.slice(0, 40), [LIST_NAME, "operator"])}`;
    if (field === "operator" && typeof value === "string") operator = value;
    else if (field && field !== "note") throw slip(place, `the ${field} belongs in each entry of the list`);
    else if (Array.isArray(value) || !(listName in top)) throw slip(place, `${cause}; expected ${SHAPE}`);
    else warnings.push(`${place}: ${cause}; it is ignored`);
  }
  return { keys: [listName], list: top[listName] ?? "", operator };
}

/** Puts a collection in the place of an empty value, which may carry comments. */
function inPlaceOf<Collection extends YAMLMap | YAMLSeq>(empty: unknown, collection: Collection): Collection {
  if (isNode(empty))
    collection.commentBefore = [empty.commentBefore, empty.comment].filter(Boolean).join("\n");
  return collection;
}

/** The document's list, made where it is still missing or empty. */
function listIn(document: Document, keys: readonly string[]): YAMLSeq {
  const existing: unknown = keys.length > 0 ? document.getIn(keys, true) : document.contents;
  if (isSeq(existing) && existing.items.length > 0) return existing;
  const list = inPlaceOf(existing, new YAMLSeq());
  if (keys.length === 0) document.contents = list;
  else {
    if (!isMap(document.contents)) document.contents = inPlaceOf(document.contents, new YAMLMap());
    document.setIn(keys, list);
  }
  return list;
}

function setFields(document: Document, entry: YAMLMap, fields: Row["fields"]): void {
  for (const [field, value] of Object.entries(fields)) {
    const pair = entry.items.find(({ key }) => isScalar(key) && fieldOf(String(key.value)) === field);
    if (pair) entry.set(pair.key, value);
    else if (value !== "") entry.add(document.createPair(field, value));
  }
}

export function yamlSheet(text: string, path: string): Sheet {
  const file = parseYaml(text, path);
  const warnings: string[] = [];
  const { keys, list, operator } = outlineOf(file, warnings);
  if (list !== "" && !Array.isArray(list)) throw slip(file.placeOf(keys), `expected ${SHAPE}`);
  const entries = (list === "" ? [] : list).flatMap((entry: unknown, index) => {
    if (entry === "") return [];
    if (!isMapping(entry)) {
      throw slip(file.placeOf([...keys, index]), "expected an entry with test, step and verdict");
    }
    const { fields, place } = rowOf(file, [...keys, index], entry, warnings);
    return { index, row: { fields: { ...fields, operator: fields.operator || operator }, place } };
  });

  function edit(rowIndexes: readonly number[], fields: Row["fields"]): string {
    const document = parseDocument(mendPastedYaml(text), { schema: "failsafe", uniqueKeys: false });
    const nodes = listIn(document, keys);
    const targets = rowIndexes.flatMap((at) => entries[at] ?? []).map(({ index }) => nodes.items[index]);
    if (rowIndexes.length === 0) {
      const last = nodes.items.at(-1);
      const entry = Object.assign(new YAMLMap(), { flow: !isMap(last) || last.flow });
      nodes.add(entry);
      targets.push(entry);
    }
    const own = fields.operator === operator ? { ...fields, operator: "" } : fields;
    for (const target of targets.filter(isMap)) setFields(document, target, own);
    return document.toString({ lineWidth: 0, flowCollectionPadding: false, indentSeq: !/^- /m.test(text) });
  }
  return { rows: entries.map(({ row }) => row), warnings, edit };
}
