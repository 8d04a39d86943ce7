// One engine and one query on the tickets, in a process of their own, so that the peak memory is theirs.
import { digestOf, QUERIES } from "./queries.js";
import { serve } from "./requests.js";

const { module, query, options } = JSON.parse(process.argv[2]);
const { columns, cached, large, writes, isOrdered } = QUERIES[query];
const engine = await (await import(`../engines/${module}.js`)).start(options);
if (cached) await engine.cache(cached);

async function run() {
  const result = await engine.queries[query]();
  if (!writes) await (large ? engine.discard(result) : engine.columns(result, columns));
}

const answer = async () => digestOf(await engine.columns(await engine.queries[query](), columns), isOrdered);

serve(engine, run, answer);
