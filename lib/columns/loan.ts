import { explained, kernels, LARGEST_ALLOCATION, type Address } from "./kernel-memory.js";
import { unended } from "./leftovers.js";

// Left to the garbage collector, the arrays of passing batches cost as much as all the work on them. So an operator makes them on a
// loan: in the kernels' memory, until it ends the loan. With no loan in force, they are ordinary arrays.
//
// As in Spark, a batch is therefore good only until the next one is asked for. keep.ts copies one that must last longer.

/** Beyond this, arrays are ordinary again, which leaves the rest of the kernels' 4 GB to hash tables. */
const MOST_LENT_BYTES = 1.5 * 2 ** 30;

/** The tests set it, so that reading an array after its loan has ended cannot pass by luck. */
const SPOILS_ENDED_LOANS = process.env.SHUFFLEBOOK_SPOIL_ENDED_LOANS === "1";

/** With loans off every array is an ordinary one, so a result that changes with this switch shows a loan that ended too soon. */
const LENDS = process.env.SHUFFLEBOOK_LOANS !== "off";

let current: Loan | undefined;
let lentBytes = 0;

/** The arrays that `work` makes belong to `loan`. It must not be asynchronous. */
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
  /** What has been copied into it, so that a dictionary which many batches share is copied once. */
  copies?: WeakMap<object, object>;
  private readonly pieces: { readonly address: Address; readonly bytes: number }[] = [];

  adopt(address: Address, bytes: number): Address {
    if (this.pieces.push({ address, bytes }) === 1) unended.add(this);
    lentBytes += bytes;
    return address;
  }

  /** Keeps the arrays that it has from being freed when the task ends. */
  outliveTask(): void {
    unended.delete(this);
  }

  /** Frees its arrays. It can then be used again. */
  end(): void {
    for (const { address, bytes } of this.pieces.splice(0)) {
      if (SPOILS_ENDED_LOANS) kernels.fill(address, 0xdb, bytes);
      kernels.release(address);
      lentBytes -= bytes;
    }
    this.copies = undefined;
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

/** What `make` gives is good until all that `use` makes of it has been handed on. */
export function* lentWhile<T, U>(make: () => T, use: (made: T) => Iterable<U>): Iterable<U> {
  const loan = new Loan();
  try {
    yield* use(during(loan, make));
  } finally {
    loan.end();
  }
}

/** One item, which is good until the next is asked for. */
export const lent = <T>(make: () => T): Iterable<T> => lentWhile(make, (made) => [made]);

/** Makes each item on a loan of its own. So `items` must keep no array that it made for one item until the next. */
export function* lentEach<T>(items: Iterable<T>): Iterable<T> {
  const [rest, loan] = [items[Symbol.iterator](), new Loan()];
  try {
    for (let next; !(next = during(loan, () => rest.next())).done; loan.end()) yield next.value;
  } finally {
    loan.end();
    rest.return?.();
  }
}
