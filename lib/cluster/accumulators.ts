/** The driver's side of an accumulator. */
export interface Total {
  add(term: never): void;
}

const totals = new Map<number, WeakRef<Total>>();
const cleaner = new FinalizationRegistry<number>((id) => totals.delete(id));
let totalCount = 0;

/** Gives the id under which tasks report what they have added. */
export function registerTotal(total: Total): number {
  totals.set(totalCount, new WeakRef(total));
  cleaner.register(total, totalCount);
  return totalCount++;
}

/** Only for a task that has succeeded, which is why a retry counts nothing twice. */
export function addToTotals(accumulated: ReadonlyMap<number, unknown>): void {
  for (const [id, term] of accumulated)
    totals
      .get(id)
      ?.deref()
      ?.add(term as never);
}
