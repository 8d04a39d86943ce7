// One engine and one query, in a process of their own, so that the peak memory is theirs.
import { digestOf, QUERIES } from "./queries.js";

const { module, query, options } = JSON.parse(process.argv[2]);
const { columns, cached, large, writes, isOrdered } = QUERIES[query];
const engine = await (await import(`../engines/${module}.js`)).start(options);
if (cached) await engine.cache(cached);

const REQUESTS = {
  async time() {
    const start = performance.now();
    const result = await engine.queries[query]();
    if (!writes) await (large ? engine.discard(result) : engine.columns(result, columns));
    return performance.now() - start;
  },
  peakBytes: () => 1024 * process.resourceUsage().maxRSS,
  spilledBytes: () => engine.spilledBytes(),
  answer: async () => digestOf(await engine.columns(await engine.queries[query](), columns), isOrdered),
};

process.on("message", async (request) => process.send({ reply: await REQUESTS[request]() }));
process.on("disconnect", async () => {
  await engine.stop?.();
  process.exit();
});
process.send({});
