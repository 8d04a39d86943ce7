/** The Okabe-Ito colours, told apart with any colour blindness. Grey stands in for black, which a dark theme hides. */
export const PALETTE: readonly string[] = [
  "#0072B2", // blue
  "#E69F00", // orange
  "#009E73", // bluish green
  "#D55E00", // vermilion
  "#56B4E9", // sky blue
  "#CC79A7", // reddish purple
  "#F0E442", // yellow
  "#999999", // grey
];

/** The grey that reads on both white and black. */
export const INK = "#7a7a7a";

/** Only the first colour is dark enough for white text. */
export const textColourOn = (fill: string): string => (fill === PALETTE[0] ? "#fff" : "#000");
