import { requireText } from "./arguments.js";
import type { RuntimeConfig } from "./runtime-config.js";

/** `spark.sparkContext`. */
export class SparkContext {
  /** @internal */
  constructor(private readonly conf: RuntimeConfig) {}

  /** Where `checkpoint()` saves rows. They go in a folder of this session's own, which is removed when it stops. */
  setCheckpointDir(path: string): void {
    this.conf.set("spark.checkpoint.dir", requireText(path || undefined, "A folder"));
  }
}
