// The kinds of value that a setting can have, and how the text of each is parsed.

export interface Setting<T> {
  /** Spark's default, or undefined where it depends on the cluster. */
  readonly fallback: string | undefined;
  /** Another setting, whose value is the default. */
  readonly follows?: string;
  /** What a valid value is, to finish the sentence "It must be ...". */
  readonly expected: string;
  /** Undefined when the text is not valid. */
  readonly parse: (text: string) => T | undefined;
  /** What to tell a user who sets a valid value that will not do what it seems to. */
  readonly warnings?: (text: string) => string[];
  /** Read once, when the session starts. */
  readonly isStatic?: true;
}

export const MAX_PARTITIONS = 100_000;

export const flag = (fallback: string): Setting<boolean> => ({
  fallback,
  expected: "true or false",
  parse: (text) => (/^(true|false)$/i.test(text) ? text.toLowerCase() === "true" : undefined),
});

export const count = (fallback: string | undefined, least = 1, most = MAX_PARTITIONS): Setting<number> => ({
  fallback,
  expected: `a whole number from ${least} to ${most}`,
  parse: (text) => (/^-?\d+$/.test(text) && +text >= least && +text <= most ? +text : undefined),
});

export const MB = 2 ** 20;

export const size = (bytes: number, least: number): Setting<number> => ({
  fallback: `${bytes}b`,
  expected: `a size of ${least} bytes or more, such as 65536, 64k or 128m`,
  parse(text) {
    const match = /^(-?\d+)([kmgt]?)b?$/i.exec(text);
    if (!match) return undefined;
    const [, digits, unit] = match;
    const total = Number(digits) * 1024 ** ["", "k", "m", "g", "t"].indexOf(unit.toLowerCase());
    return total >= least ? total : undefined;
  },
});

/** A fraction, up to 1. */
export const share = (fallback: string, least: number): Setting<number> => ({
  fallback,
  expected: `a number from ${least} to 1`,
  parse: (text) => (text !== "" && Number(text) >= least && Number(text) <= 1 ? Number(text) : undefined),
});

/** As in Spark, a number with no unit counts megabytes. */
export const memory = (fallback: string, least: number): Setting<number> => ({
  fallback,
  expected: `a size of ${least / 1024}k or more, such as 512m or 2g`,
  parse: (text) => size(0, least).parse(/\d$/.test(text) ? `${text}m` : text),
});

export const choice = <Word extends string>(...words: Word[]): Setting<Word> => ({
  fallback: words[0],
  expected: `one of ${words.join(", ")}`,
  parse: (text) => words.find((word) => word.toLowerCase() === text.toLowerCase()),
});

export const text = (fallback: string): Setting<string> => ({
  fallback,
  expected: "some text",
  parse: (value) => value || undefined,
});
