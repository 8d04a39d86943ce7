/** Says what is happening, on stderr, which leaves stdout to results such as JSON. */
export function progress(message: string): void {
  console.error(`› ${message}`);
}

/** Announces slow, silent work, and shows that it is still going. */
export async function withProgress<Result>(message: string, work: () => Promise<Result>): Promise<Result> {
  progress(message);
  const started = Date.now();
  const ticker = setInterval(() => console.error(`  … ${Math.round((Date.now() - started) / 1000)} s`), 15_000);
  try {
    return await work();
  } finally {
    clearInterval(ticker);
  }
}
