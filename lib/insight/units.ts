export const formatCount = (count: number): string => count.toLocaleString("en-US");

export function formatDuration(milliseconds: number): string {
  return milliseconds >= 999.5
    ? `${(milliseconds / 1000).toFixed(2)} s`
    : `${milliseconds.toFixed(milliseconds < 9.95 ? 1 : 0)} ms`;
}

export const plural = (count: number, noun: string): string => `${formatCount(count)} ${noun}${count === 1 ? "" : "s"}`;
