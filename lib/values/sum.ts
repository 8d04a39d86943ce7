export const sum = (numbers: readonly number[]): number => numbers.reduce((total, number) => total + number, 0);

/** Adds up one number for each item, as in `sumOf(files, (file) => file.bytes)`. */
export function sumOf<Item>(items: readonly Item[], numberOf: (item: Item, index: number) => number): number {
  return items.reduce((total, item, index) => total + numberOf(item, index), 0);
}
