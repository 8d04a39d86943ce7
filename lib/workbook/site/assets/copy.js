/* global document, navigator, getSelection, setTimeout */
// Gives each block of code a button that copies it.
for (const block of document.querySelectorAll("pre.code")) {
  const button = Object.assign(document.createElement("button"), { type: "button", textContent: "Copy" });
  button.ariaLive = "polite";
  button.addEventListener("click", async () => {
    try {
      await navigator.clipboard.writeText(block.textContent);
      button.textContent = "Copied";
    } catch {
      // A page that is served over plain HTTP has no clipboard.
      getSelection().selectAllChildren(block);
      button.textContent = "Selected";
    }
    setTimeout(() => {
      button.textContent = "Copy";
    }, 2000);
  });
  const frame = Object.assign(document.createElement("div"), { className: "copyable" });
  block.replaceWith(frame);
  frame.append(block, button);
}
