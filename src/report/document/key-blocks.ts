/** The words of a report, for a reader who has never seen the tool. */
import { heading, paragraph, strong, titled } from "./blocks.js";
import type { Block, Inline, Mark, Text } from "./model.js";
import { MARKS } from "./presentation.js";

const MEANINGS: readonly (readonly [Mark, string])[] = [
  ["pass", "every check on the path taken was made, and passed"],
  ["fail", "the UE broke a requirement"],
  ["inconclusive", "the evidence does not decide"],
  ["unobserved", "a check of the user interface has no observation"],
  ["unchecked", "a row needs a parameter that was not given"],
  ["warning", "a deviation that changes no verdict"],
  ["skipped", "a row depends on something that another finding reports"],
];

const KEY: readonly Text[] = [
  "The UE is the device under test, the SS is the system simulator, and a TP is a test purpose. " +
    "Step labels are the test specification's, and frame numbers are Wireshark's. " +
    "A row whose source is marked (should), (later-release), (impl) or (recalled) cannot fail the UE: it rests on " +
    "a recommendation, a later release, what implementations do, or a default that was not checked against its text.",
  MEANINGS.flatMap(([mark, meaning]): Inline[] => [strong(MARKS[mark].word.toLowerCase()), `: ${meaning}. `]),
];

export function keyBlocks(): Block[] {
  return titled(heading(2, "How to read this report", "key"), KEY.map(paragraph));
}
