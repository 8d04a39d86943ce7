import { fork } from "node:child_process";
import { once } from "node:events";
import { rmSync } from "node:fs";
import { join } from "node:path";
import { DuckDBInstance } from "@duckdb/node-api";
import { FOLDER, sqlText } from "./data.js";
import { digestOf, QUERIES } from "./queries.js";

export const median = (values) => {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
};

/** A contender is `{ module, options }`: a file of engines/ and what it is started with. `script` loads it. */
export async function enter(name, { module, options, flags = [], script = "engine-process.js" }, query) {
  const output = join(FOLDER, "written", name);
  rmSync(output, { recursive: true, force: true });
  const job = JSON.stringify({ module, query, options: { ...options, output } });
  const child = fork(new URL(script, import.meta.url), [job], { execArgv: flags });
  const exited = once(child, "exit");
  async function reply() {
    const [message] = await Promise.race([once(child, "message"), exited.then(() => [])]);
    if (!message) throw new Error(`${name} failed on "${query}". Its message is above.`);
    return message.reply;
  }
  await reply();
  return {
    output,
    ask(request) {
      child.send(request);
      return reply();
    },
    async leave() {
      if (child.connected) child.disconnect();
      await exited;
      rmSync(output, { recursive: true, force: true });
    },
  };
}

async function digestOfWritten(folder) {
  const connection = await (await DuckDBInstance.create()).connect();
  const files = sqlText(join(folder, "*", "*.parquet"));
  const result = await connection.runAndReadAll(
    `SELECT month::INTEGER, count(*), sum(fine), count(DISTINCT plate) FROM read_parquet(${files}) GROUP BY 1`,
  );
  return digestOf(result.getColumns(), false);
}

/** A compiler needs a few runs of a short query, and has done its work within one run of a long one. */
const MOST_WARM_UPS = 20;
const WARM_UP_MILLISECONDS = 2000;

/** Warms each contender up, times them in turns, and then requires their answers to agree. */
export async function contest(query, contenders, runs) {
  const entrants = [];
  try {
    for (const [name, contender] of Object.entries(contenders)) {
      const entrant = { name, times: [], ...(await enter(name, contender, query)) };
      entrants.push(entrant);
      const budget = contender.warmUpMilliseconds ?? WARM_UP_MILLISECONDS;
      for (let run = 0, spent = 0; run < MOST_WARM_UPS && spent < budget; run++) spent += await entrant.ask("time");
    }
    for (let run = 0; run < runs; run++) for (const { times, ask } of entrants) times.push(await ask("time"));

    const results = {};
    for (const { name, times, ask, output } of entrants) {
      results[name] = {
        median: median(times),
        fastest: Math.min(...times),
        slowest: Math.max(...times),
        // Asked first, since the answer's rows are no part of the query. A server's memory is in another process.
        peakBytes: contenders[name].options.remote ? null : await ask("peakBytes"),
        answer: QUERIES[query]?.writes ? await digestOfWritten(output) : await ask("answer"),
      };
    }
    const answers = Object.entries(results).map(([name, { answer }]) => `${name}: ${answer}`);
    if (new Set(Object.values(results).map(({ answer }) => answer)).size > 1)
      throw new Error(`The answers to "${query}" differ.\n${answers.join("\n")}`);
    return results;
  } finally {
    await Promise.all(entrants.map(({ leave }) => leave()));
  }
}
