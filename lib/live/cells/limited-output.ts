import type { MimeBundle } from "../../platform/contract.js";
import type { CellOutput } from "../../workbook/kernel/cell-run.js";
import type { ErrorReport } from "../../workbook/kernel/traceback.js";
import type { StreamName } from "./console.js";
import type { LiveOutput } from "./protocol.js";

const MOST_PRINTS = 2000;
const MOST_CHARACTERS = 200_000;
/** Each table, chart or error is a box in the page, and so is each change between the two streams. */
const MOST_BOXES = 200;

const IS_CUT = "This cell has printed more than a page can hold, so the rest of its output is left out.\n";

/**
 * Sends the outputs of one run to the page, up to a limit. A loop can print far faster than a page can draw, and the
 * page must stay free to hear the Stop button.
 */
export class LimitedOutput implements CellOutput {
  private prints = 0;
  private characters = 0;
  private boxes = 0;
  private lastStream?: StreamName;
  private isCut = false;

  /** `send` has no limit. */
  constructor(readonly send: (output: LiveOutput) => void) {}

  readonly writeDisplayData = ({ data }: { data: MimeBundle }, isUpdate: boolean): void => {
    // A bundle goes as JSON, as it does to a notebook, which drops the forms that are undefined.
    const asJson = (): MimeBundle => JSON.parse(JSON.stringify(data));
    if (isUpdate) this.send({ output_type: "status", data: asJson() });
    else if (this.takeBox()) this.send({ output_type: "display_data", data: asJson(), metadata: {} });
  };

  writeStream(name: StreamName, text: string): void {
    if (this.isCut || (name !== this.lastStream && !this.takeBox())) return;
    this.lastStream = name;
    this.send({ output_type: "stream", name, text: text.slice(0, MOST_CHARACTERS - this.characters) });
    this.prints++;
    this.characters += text.length;
    if (this.prints >= MOST_PRINTS || this.characters >= MOST_CHARACTERS) this.cut();
  }

  writeError(report: ErrorReport): void {
    if (this.takeBox()) this.send({ output_type: "error", ...report });
  }

  private takeBox(): boolean {
    this.lastStream = undefined;
    this.boxes++;
    if (this.boxes > MOST_BOXES) this.cut();
    return !this.isCut;
  }

  private cut(): void {
    if (!this.isCut) this.send({ output_type: "stream", name: "notice", text: IS_CUT });
    this.isCut = true;
  }
}
