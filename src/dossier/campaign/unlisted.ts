/** Finds the captures that a campaign leaves out of the folders in which it discovers inputs. */
import { existsSync, realpathSync } from "node:fs";
import { resolve } from "node:path";
import { InputError } from "../../common/errors.js";
import { listCaptures } from "../../pipeline/intake/list-captures.js";
import { inputsOf, type Campaign } from "./campaign.js";

const MOST_NAMED = 10;

function identityOf(path: string): string {
  return existsSync(path) ? realpathSync(path) : resolve(path);
}

export function unlistedAmong(paths: readonly string[], campaign: Campaign | undefined): string[] {
  const listed = new Set(campaign && inputsOf(campaign).map(identityOf));
  return paths.filter((path) => !listed.has(identityOf(path)));
}

function capturesIn(folder: string): string[] {
  try {
    return listCaptures([folder], true).captures.map(({ path }) => path);
  } catch (error) {
    if (error instanceof InputError) return [];
    throw error;
  }
}

/** A capture that came after the draft, or was taken off the list, would otherwise be missed in silence. */
export function unlistedWarnings(campaign: Campaign): string[] {
  const paths = unlistedAmong(campaign.bench === undefined ? [] : capturesIn(campaign.bench), campaign);
  if (paths.length === 0) return [];
  const more = paths.length > MOST_NAMED ? ` and ${paths.length - MOST_NAMED} more` : "";
  return [
    `${campaign.path} does not list ${paths.slice(0, MOST_NAMED).join(", ")}${more}; ` +
      '"mcverdict campaign" adds new captures, and an attempt that must not count can be voided',
  ];
}
