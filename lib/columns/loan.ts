import { host } from "#platform";
import { explained, kernels, LARGEST_ALLOCATION, type Address } from "./kernel-memory.js";
import { unended } from "./leftovers.js";

// Loans, which are arenas for the arrays of passing batches.
//
// Left to the garbage collector, those arrays cost as much as all the work done on them. So while a loan is in force,
// new arrays are allocated in the kernels' memory, and ending the loan frees them all at once. With no loan in force,
// they are ordinary arrays.
//
// As in Spark, a batch is therefore valid only until the next one is asked for. keep.ts copies one that must last
// longer. Operators do not use this file directly, but through the types and holders of operators/memory/.

/** Once this much is lent, new arrays are ordinary ones, which leaves the rest of the kernels' 4 GB to hash tables. */
const MOST_LENT_BYTES = 1.5 * 2 ** 30;

/** The tests overwrite a loan's arrays when it ends, so that reading one afterwards cannot pass by luck. */
const SPOILS_ENDED_LOANS = host.variable("SHUFFLEBOOK_SPOIL_ENDED_LOANS") === "1";

/**
 * With loans off every array is an ordinary one, so a result that changes with this switch shows a loan that ended too
 * soon.
 */
const LENDS = host.variable("SHUFFLEBOOK_LOANS") !== "off";

let current: Loan | undefined;
let lentBytes = 0;

/**
 * Puts `loan` in force while `work` runs, so the arrays that it makes belong to the loan. `work` must be synchronous.
 */
export function during<T>(loan: Loan | undefined, work: () => T): T {
  const outer = current;
  current = loan;
  try {
    return work();
  } catch (error) {
    throw explained(error);
  } finally {
    current = outer;
  }
}

export const currentLoan = (): Loan | undefined => current;

/** The loan in force, if it can take an array of this size. */
export function loanFor(bytes: number): Loan | undefined {
  const fits = bytes <= LARGEST_ALLOCATION && lentBytes + bytes <= MOST_LENT_BYTES;
  return LENDS && fits ? current : undefined;
}

export class Loan {
  /**
   * The dictionaries that have been copied into the loan, so that a dictionary which many batches share is copied once.
   */
  copies?: WeakMap<object, object>;
  private readonly addresses: Address[] = [];
  private readonly sizes: number[] = [];

  /** Takes over an allocation, which is then freed when the loan ends. */
  adopt(address: Address, bytes: number): Address {
    if (this.addresses.length === 0) unended.add(this);
    this.addresses.push(address);
    this.sizes.push(bytes);
    lentBytes += bytes;
    return address;
  }

  /** Keeps the arrays that the loan has now from being freed when the task ends. */
  outliveTask(): void {
    unended.delete(this);
  }

  /** Frees the loan's arrays. The loan can then be used again. */
  end(): void {
    this.copies = undefined;
    if (this.addresses.length === 0) return;
    while (this.addresses.length > 0) {
      const address = this.addresses.pop() as Address;
      const bytes = this.sizes.pop() as number;
      if (SPOILS_ENDED_LOANS) kernels.fill(address, 0xdb, bytes);
      kernels.release(address);
      lentBytes -= bytes;
    }
    unended.delete(this);
  }
}

/** Frees the arrays that `work` makes as soon as it returns. */
export function briefly<T>(work: () => T): T {
  const loan = new Loan();
  try {
    return during(loan, work);
  } finally {
    loan.end();
  }
}

/** Runs `make` on a new loan, which ends once every item that `use` gives has been read. */
export function* lentWhile<T, U>(make: () => T, use: (made: T) => Iterable<U>): Iterable<U> {
  const loan = new Loan();
  try {
    yield* use(during(loan, make));
  } finally {
    loan.end();
  }
}

/** One item, which is valid until the next is asked for. */
export function* lent<T>(make: () => T): Iterable<T> {
  const loan = new Loan();
  try {
    yield during(loan, make);
  } finally {
    loan.end();
  }
}

/** Makes each item on a loan of its own. So `items` must keep no array that it made for one item until the next. */
export function* lentEach<T>(items: Iterable<T>): Iterable<T> {
  const rest = items[Symbol.iterator]();
  const loan = new Loan();
  try {
    for (;;) {
      const next = during(loan, () => rest.next());
      if (next.done) return;
      yield next.value;
      loan.end();
    }
  } finally {
    loan.end();
    rest.return?.();
  }
}
