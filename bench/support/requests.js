import { peakBytes } from "./peak-memory.js";

/** Answers the requests of contest.js, from the process of one engine. `run` does the work that is timed. */
export function serve(engine, run, answer) {
  const requests = {
    async time() {
      const start = performance.now();
      await run();
      return performance.now() - start;
    },
    peakBytes,
    spilledBytes: () => engine.spilledBytes(),
    answer,
  };
  process.on("message", async (request) => process.send({ reply: await requests[request]() }));
  process.on("disconnect", async () => {
    await engine.stop?.();
    process.exit();
  });
  process.send({});
}
