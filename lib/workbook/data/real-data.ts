import { fileSystem, join } from "#platform";

/** Whether `npm run data -- --from` has put the city's own tickets in this workbook, as their stamp then says. */
export function hasRealData(root: string): boolean {
  const stamp = join(root, "data", "parking", "_generated.json");
  return fileSystem.exists(stamp) && /^\{[^{]*"from":/.test(fileSystem.readText(stamp));
}
