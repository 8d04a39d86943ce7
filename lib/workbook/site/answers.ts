import { type Cell, joined } from "../notebooks/notebook.js";

const CLOSING_TAG = /<\/details>\s*$/;
const QUESTION = /<summary>[^<]*\b(answer|diagnosis)\b/i;

const prose = (source: string): Cell => ({ cell_type: "markdown", metadata: {}, source });

function isTaggedAnswer(cell: Cell | undefined): boolean {
  return (cell?.metadata as { tags?: string[] } | undefined)?.tags?.includes("answer") ?? false;
}

function taggedRunFrom(cells: Cell[], start: number): Cell[] {
  let end = start;
  while (isTaggedAnswer(cells[end])) end++;
  return cells.slice(start, end);
}

/** The cells after this one that belong in the `<details>` that it ends with. */
function answerTo(cells: Cell[], index: number): Cell[] {
  const source = joined(cells[index].source);
  if (cells[index].cell_type !== "markdown" || !CLOSING_TAG.test(source)) return [];
  const tagged = taggedRunFrom(cells, index + 1);
  if (tagged.length > 0) return tagged;
  const next = cells[index + 1];
  return QUESTION.test(source) && next?.cell_type === "code" ? [next] : [];
}

/**
 * Moves the end of each folded answer down, past the cells that would give it away: those that are tagged "answer",
 * or else the code cell right under it. Tagged cells that follow no folded answer get a fold of their own.
 */
export function withAnswersFolded(cells: Cell[]): Cell[] {
  const folded: Cell[] = [];
  let index = 0;
  while (index < cells.length) {
    const cell = cells[index];
    const loneAnswers = taggedRunFrom(cells, index);
    const answer = answerTo(cells, index);
    if (loneAnswers.length > 0) {
      folded.push(
        prose("<details><summary>Show the run that answers it</summary>"),
        ...loneAnswers,
        prose("</details>"),
      );
      index += loneAnswers.length;
    } else if (answer.length > 0) {
      folded.push(prose(joined(cell.source).replace(CLOSING_TAG, "")), ...answer, prose("</details>"));
      index += 1 + answer.length;
    } else {
      folded.push(cell);
      index++;
    }
  }
  return folded;
}
