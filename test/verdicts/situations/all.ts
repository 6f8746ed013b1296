import { FAULTS_OF_OTHERS } from "./faults-of-others.js";
import { FAULTS_OF_THE_UE } from "./faults-of-the-ue.js";
import { HARMLESS } from "./harmless.js";

export const SITUATIONS = Object.entries({ ...HARMLESS, ...FAULTS_OF_OTHERS, ...FAULTS_OF_THE_UE });
