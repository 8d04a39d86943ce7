import { inspect } from "#platform";
import { RDD } from "../../api/rdd/rdd.js";
import { DataFrame, type Row } from "../../index.js";

/** Collects the DataFrame that a learner's function returned, whether or not that function is async. */
export function collected(returned: DataFrame | PromiseLike<DataFrame>): Promise<Row[]>;
/** Collects the RDD that a learner's function returned, whether or not that function is async. */
export function collected<T>(returned: RDD<T> | PromiseLike<RDD<T>>): Promise<T[]>;
export async function collected(returned: unknown): Promise<unknown[]> {
  const answer = await returned;
  if (answer instanceof DataFrame || answer instanceof RDD) return answer.collect();
  const found = Array.isArray(answer) ? "an array. Leave the collect() to the grader" : inspect(answer, { depth: 0 });
  throw new Error(`Your function should return a DataFrame or an RDD, as the starter does, but it returned ${found}.`);
}
