// Decides whether two engines agree on the winner of a comparison. A variant's times are
// { label, median, fastest, slowest }, and the first variant is the one that the lesson starts from.

/** With few runs, two ranges often miss each other by chance. So the medians must also differ by this factor. */
const LEAST_GAIN = 1.1;

const beats = (one, other) => one.slowest < other.fastest && other.median >= LEAST_GAIN * one.median;
const winnerOf = (one, other) => (beats(one, other) ? one.label : beats(other, one) ? other.label : undefined);
const quickest = (variants) => variants.reduce((best, each) => (each.median < best.median ? each : best));

function agreementOf(here, onSpark) {
  if (here && onSpark) return here === onSpark ? "Yes" : "No";
  if (here) return "Too close to call on Spark";
  return onSpark ? "Too close to call here" : "Too close to call on both";
}

/** Sets the first variant against the fix that is quickest on our engine, and judges that pair on both engines. */
export function verdictOf(ours, sparks) {
  const labelsOf = (variants) => JSON.stringify(variants.map(({ label }) => label));
  if (labelsOf(ours) !== labelsOf(sparks))
    throw new Error(`The lesson compares ${labelsOf(ours)}, but Spark ran ${labelsOf(sparks)}.`);

  const [slow, ...fixes] = ours;
  const [slowOnSpark, ...fixesOnSpark] = sparks;
  const fix = quickest(fixes);
  const fixOnSpark = fixesOnSpark[fixes.indexOf(fix)];
  const bestOnSpark = quickest(fixesOnSpark);
  return {
    slow: slow.label,
    fix: fix.label,
    ourGain: slow.median / fix.median,
    sparkGain: slowOnSpark.median / fixOnSpark.median,
    agreement: agreementOf(winnerOf(slow, fix), winnerOf(slowOnSpark, fixOnSpark)),
    betterOnSpark: beats(bestOnSpark, fixOnSpark) ? bestOnSpark.label : undefined,
  };
}
