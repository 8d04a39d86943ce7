import { concat } from "../../columns/concat.js";
import { during, lent, Loan } from "../../columns/loan.js";
import { slice } from "../../columns/take.js";
import { BATCH_ROWS, type Batch, type Vector } from "../../columns/vector.js";

/** A position in one column's pages. */
class PageCursor {
  private page?: Vector;
  private used = 0;
  /** One loan for each page that the last `take` read from. The current page's loan comes last. */
  private readonly loans: Loan[] = [];

  constructor(private readonly pages: Iterator<Vector>) {}

  /** The next rows of the column. The vector is valid only until the next call. */
  take(length: number): Vector {
    const pieces: Vector[] = [];
    this.release(this.used === this.page?.length ? 0 : 1);
    for (let missing = length; missing > 0;) {
      if (!this.page || this.used === this.page.length) {
        const loan = new Loan();
        this.loans.push(loan);
        this.page = during(loan, () => this.pages.next().value);
        this.used = 0;
      }
      if (!this.page) throw new Error("a column has fewer rows than its row group");
      const count = Math.min(missing, this.page.length - this.used);
      pieces.push(slice(this.page, this.used, this.used + count));
      this.used += count;
      missing -= count;
    }
    return concat(pieces);
  }

  release(pagesKept: number): void {
    while (this.loans.length > pagesKept) this.loans.shift()?.end();
  }
}

/** Each column's pages end at different rows. This cuts all the columns at the same rows, to make batches. */
export function* aligned(columns: readonly Iterable<Vector>[], rowCount: number): Iterable<Batch> {
  const cursors = columns.map((pages) => new PageCursor(pages[Symbol.iterator]()));
  try {
    for (let done = 0; done < rowCount; done += BATCH_ROWS) {
      const length = Math.min(BATCH_ROWS, rowCount - done);
      yield* lent(() => ({ length, columns: cursors.map((cursor) => cursor.take(length)) }));
    }
  } finally {
    for (const cursor of cursors) cursor.release(0);
  }
}
