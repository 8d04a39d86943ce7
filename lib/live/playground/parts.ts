/** An element that lib/workbook/site/playground-page.ts has written, by its id. */
export const part = <Kind extends HTMLElement = HTMLElement>(id: string): Kind => document.getElementById(id) as Kind;

/** Shows a message in an element, or with none hides the element. */
export function showMessage(id: string, message = ""): void {
  part(id).textContent = message;
  part(id).hidden = message === "";
}
