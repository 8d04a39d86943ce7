// `shufflebook/miniature`: a partitioned dataframe, small enough to read in one sitting, that uses none of the engine.
//
// Read it in this order:
//   hash.ts        which partition a key belongs to
//   techniques.ts  shuffle, join and coalesce, each a function from Arquero tables to Arquero tables
//   frame.ts       the lazy plan that strings them together, with the cache, bucketing and the counters
//   tables.ts      the checks on what comes in

export { MiniFrame, type Counters, type Run } from "./frame.js";
export { hash, partitionOf } from "./hash.js";
