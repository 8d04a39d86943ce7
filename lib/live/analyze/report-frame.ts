/**
 * Shows a report in a frame that runs no script. A report is made from someone's log, so it keeps its own policy against
 * requests here, as it does in a file.
 */
export function reportFrame(page: string): HTMLIFrameElement {
  const frame = document.createElement("iframe");
  frame.title = "The report";
  // The same origin lets this page measure the report, and follow its links.
  frame.setAttribute("sandbox", "allow-same-origin");
  frame.srcdoc = page;
  frame.addEventListener("load", () => {
    const report = frame.contentDocument as Document;
    const root = report.documentElement;
    new ResizeObserver(() => {
      frame.style.height = `${Math.ceil(root.getBoundingClientRect().height)}px`;
    }).observe(root);
    report.addEventListener("click", (event) => followLink(event, report));
  });
  return frame;
}

/** A link within the report scrolls this page. A lesson opens in a new tab, so that the report is not lost. */
function followLink(event: MouseEvent, report: Document): void {
  const address = (event.target as Element).closest("a")?.getAttribute("href");
  if (!address) return;
  event.preventDefault();
  if (!address.startsWith("#")) return void open(address, "_blank", "noopener");
  const target = report.getElementById(address.slice(1));
  for (let fold = target?.closest("details"); fold; fold = fold.parentElement?.closest("details")) fold.open = true;
  target?.scrollIntoView();
}
