// What the generators have in common. They use only "#platform" and the engine, so they also run in a browser.

export interface GeneratorOptions {
  /** The folder to write to. */
  directory: string;
  /** Called now and then with the share of the work that is done, and with 1 at the end. */
  onProgress?: (share: number) => void;
}

/** Data that is derived from tickets takes its size and its randomness from them, whether they are synthetic or real. */
export interface DerivedOptions extends GeneratorOptions {
  /** The folder of the tickets' CSV files. */
  tickets: string;
}
