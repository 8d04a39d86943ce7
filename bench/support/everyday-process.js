// One engine and one everyday query, in a process of their own, so that the peak memory is theirs.
import { EVERYDAY_QUERIES } from "./everyday-queries.js";
import { digestOf } from "./queries.js";
import { serve } from "./requests.js";
import { UNSEEN_QUERIES } from "./unseen-queries.js";

const { module, query: name, options } = JSON.parse(process.argv[2]);
const query = EVERYDAY_QUERIES[name] ?? UNSEEN_QUERIES[name];
const engine = await (await import(`../engines/${module}.js`)).start(options, query);

function run() {
  if (query.writes) return engine.write();
  return query.large ? engine.discard(engine.query()) : engine.columns(engine.query());
}

async function answer() {
  const result = query.writes ? await engine.readBack() : engine.query();
  return digestOf(await engine.columns(result), false);
}

serve(engine, run, answer);
