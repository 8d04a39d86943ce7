// A drawing is laid out with no browser at hand, so the width of its text has to be estimated.

/** The size in pixels of all the text of a drawing. */
export const FONT_SIZE = 12;

/** Widths in ems, which are those of DejaVu Sans or a little more. The other systems' fonts are narrower. */
const CHARACTER_WIDTHS: readonly [characters: RegExp, ems: number][] = [
  [/[ ijl.,:;'|/·]/, 0.34],
  [/[frtI()[\]!"-]/, 0.46],
  [/[mwMW]/, 1],
  [/[a-z\d_$?*–]/, 0.64],
  [/[A-Z#&+<=>^~]/, 0.84],
];
const WIDEST_CHARACTER = 1.05;
const BOLD_FACTOR = 1.13;

export function textWidth(text: string, weight: "normal" | "bold" = "normal"): number {
  let ems = 0;
  for (const character of text) {
    ems += CHARACTER_WIDTHS.find(([characters]) => characters.test(character))?.[1] ?? WIDEST_CHARACTER;
  }
  return Math.ceil(ems * FONT_SIZE * (weight === "bold" ? BOLD_FACTOR : 1));
}

/** Where a line may end, the best place first: between the items of a list, between words, anywhere. */
const BREAKS = [/(?<=, )/, /(?<= )/, /(?:)/u];

/** Cuts text into lines of at most `width` pixels, and loses none of it. */
export function wrapText(text: string, width: number, weight: "normal" | "bold" = "normal"): string[] {
  const fits = (line: string): boolean => textWidth(line.trimEnd(), weight) <= width;
  const pieces = BREAKS.reduce(
    (found, at) => found.flatMap((piece) => (fits(piece) ? piece : piece.split(at))),
    [text],
  );
  const lines = [""];
  for (const piece of pieces) {
    if (fits(lines.at(-1) + piece)) lines[lines.length - 1] += piece;
    else lines.push(piece);
  }
  return lines.map((line) => line.trimEnd());
}
