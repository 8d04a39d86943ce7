import which from "which";

export function findChromium() {
  // The headless shell is the same engine without the rest of the browser, which would cost half as much again.
  const names = ["chromium-headless-shell", "chromium", "chromium-browser", "google-chrome"];
  const found = process.env.CHROMIUM ?? names.map((name) => which.sync(name, { nothrow: true })).find(Boolean);
  if (!found) throw new Error("This needs Chromium. Put it on the PATH, or set CHROMIUM to its path.");
  return found;
}
