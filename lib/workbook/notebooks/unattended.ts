import { host } from "#platform";

/** Whether `npm run lessons` is running the cells. That command must neither read nor change a learner's work. */
export const isStoringOutputs = (): boolean => host.variable("SHUFFLEBOOK_GRADE") === "starters";
