/** The waivers of a campaign file, or of a file that holds nothing else. */
import { readYamlFile } from "../../common/yaml-file.js";
import type { Read, Waiver } from "../inputs.js";
import { campaignSchema, type TypedCampaign } from "./schema.js";
import { readTypedFile, type TypedFile } from "./text.js";

export function waiversIn(file: TypedFile<Pick<TypedCampaign, "waivers">>): Waiver[] {
  return (file.typed.waivers ?? []).map((entry, at) => ({ ...entry, place: file.placeOf(["waivers", at]) }));
}

export function readWaivers(path: string): Read<Waiver[]> {
  const content = waiversIn(readTypedFile(readYamlFile(path), campaignSchema.partial(), "waivers"));
  return { content, warnings: content.length === 0 ? [`${path}: the file holds no waiver`] : [] };
}
