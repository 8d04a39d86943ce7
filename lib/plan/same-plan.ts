const isPlainData = (value: unknown): value is Record<string, unknown> =>
  Array.isArray(value) || (!!value && Object.getPrototypeOf(value) === Object.prototype);

/**
 * Whether two plans are equal in every field. It skips the parts that they share, which after a rule is nearly all of
 * them.
 */
export function samePlan(first: object, second: object): boolean {
  const pairs: [unknown, unknown][] = [[first, second]];
  for (let pair = pairs.pop(); pair; pair = pairs.pop()) {
    const [a, b] = pair;
    if (Object.is(a, b)) continue;
    if (!isPlainData(a) || !isPlainData(b)) return false;
    const keys = Object.keys(a);
    if (keys.length !== Object.keys(b).length) return false;
    for (const key of keys) if (!Object.is(a[key], b[key])) pairs.push([a[key], b[key]]);
  }
  return true;
}
