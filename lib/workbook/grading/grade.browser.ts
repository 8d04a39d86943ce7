// In a browser the reader's answers are in the page's store, so the page does what a cell asks, and shows the result.
import { askPage } from "../../platform/browser/page.js";
import type { CellRequest } from "./wording.js";

const ask = (request: CellRequest): Promise<void> => askPage("exercise", request);

export const grade = (name?: string): Promise<void> => ask({ request: "grade", name });
export const hint = (name: string, number?: number): Promise<void> => ask({ request: "hint", name, number });
export const resetExercise = (name: string): Promise<void> => ask({ request: "resetExercise", name });
export const showSolution = (name: string): Promise<void> => ask({ request: "showSolution", name });
