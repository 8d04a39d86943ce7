// The driver's side of accumulators. A task adds only to its own copy (operators/function-context.ts), and reports that
// copy when it ends. The driver then adds it to the total here.

/** One accumulator's value in the driver. */
export interface Total {
  add(term: never): void;
}

/** The references are weak, so that an accumulator which the program has dropped can be collected. */
const totals = new Map<number, WeakRef<Total>>();
const cleaner = new FinalizationRegistry<number>((id) => totals.delete(id));
let totalCount = 0;

/** Gives the id under which tasks report what they have added. */
export function registerTotal(total: Total): number {
  const id = totalCount++;
  totals.set(id, new WeakRef(total));
  cleaner.register(total, id);
  return id;
}

/** The driver calls this only for a task that has succeeded, which is why a retry counts nothing twice. */
export function addToTotals(accumulated: ReadonlyMap<number, unknown>): void {
  for (const [id, term] of accumulated) {
    const total = totals.get(id)?.deref();
    total?.add(term as never);
  }
}
