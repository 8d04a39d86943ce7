import type { Finding } from "../../insight/advisor/rule.js";

/** What a test that has passed adds to the report. */
export interface TestNotes {
  readonly summary: string;
  readonly findings?: readonly Finding[];
}

export interface TestControls {
  note(notes: TestNotes): void;
  /** Ends the test as neither passed nor failed. */
  skip(): never;
}

/** A test fails by throwing. */
export type TestBody = (controls: TestControls) => Promise<void>;
