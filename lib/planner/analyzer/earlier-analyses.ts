import { isDeepStrictEqual } from "#platform";
import type { JdbcTable } from "../../plan/jdbc.js";
import type { FileTable } from "../../plan/logical.js";
import type { Query } from "../../plan/query.js";
import type { Settings } from "../../plan/settings.js";
import { childrenOf } from "../../plan/tree.js";
import { analyze, type AnalyzedQuery } from "./analyze.js";

type Tables = ReadonlyMap<Query, FileTable | JdbcTable>;

/**
 * Keeps the analyses of cached DataFrames, so that a loop that caches at each step does not analyze all its steps each
 * time.
 */
export class EarlierAnalyses {
  private readonly kept = new WeakMap<Query, { analyzed: AnalyzedQuery; tables: Tables; settings: Settings }>();

  /** Gives just what `analyze` would from scratch. With `keeps`, a longer query may later go on from this one. */
  analyze(query: Query, tables: Tables, settings: Settings, keeps: boolean): AnalyzedQuery {
    const analyzed = analyze(query, tables, settings, this.startFor(query, tables, settings));
    if (keeps) this.kept.set(query, { analyzed, tables, settings });
    return analyzed;
  }

  private startFor(root: Query, tables: Tables, settings: Settings): AnalyzedQuery | undefined {
    for (let query: Query | undefined = root; query; query = childrenOf<Query>(query).at(0)) {
      const earlier = this.kept.get(query);
      if (!earlier) continue;
      const hasSameTables = [...earlier.tables].every(([step, table]) => tables.get(step) === table);
      return hasSameTables && isDeepStrictEqual(earlier.settings, settings) ? earlier.analyzed : undefined;
    }
    return undefined;
  }
}
