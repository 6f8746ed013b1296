/** The sound inputs that cases start from. */
import { readSetup } from "../../src/pipeline/setup.js";
import { record } from "../../src/flows/record.js";
import { readFrames } from "../support/network/capture-files.js";
import { SAMPLE_MESSAGES } from "../support/protocols/sample-messages.js";
import { sample, SAMPLE_CAPTURES, SAMPLE_INPUTS } from "../support/judging/samples.js";
import { Script } from "../support/judging/script.js";

export const SETUP = await readSetup(SAMPLE_INPUTS);

export const SAMPLE_FRAMES = await Promise.all(SAMPLE_CAPTURES.map((name) => readFrames(sample(name))));
export const SCRIPTS = await Promise.all(SAMPLE_CAPTURES.map((name) => Script.of(name)));
export const RECORDINGS = await Promise.all(
  SAMPLE_CAPTURES.map((name) => record([sample(name)], SETUP.secrets)),
);

const LONGEST_MESSAGE = 8000;
const sent = SCRIPTS.flatMap(({ lines }) => lines.map(({ text }) => text));

/** Whole messages of all three protocols, one character for each octet. */
export const MESSAGES = [
  ...new Set([...sent, ...SAMPLE_MESSAGES.map((bytes) => bytes.toString("latin1"))]),
].filter(({ length }) => length <= LONGEST_MESSAGE);
