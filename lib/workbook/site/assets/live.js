/* global document, location, window, WebAssembly */
// Decides whether this browser can run the page's code. If it can, this loads the script that adds the controls. If it
// cannot, the page says why, and reads as it would with no script at all.
(() => {
  const script = new URL(`live/${document.currentScript.dataset.entry}.js`, document.currentScript.src);

  /** A module with one function that returns a vector, which only a WebAssembly with SIMD accepts. */
  const USES_SIMD = [0, 97, 115, 109, 1, 0, 0, 0, 1, 5, 1, 96, 0, 1, 123, 3, 2, 1, 0, 10, 5, 1, 3, 0, 0, 11];

  function hasThreadMemory() {
    try {
      return !!new WebAssembly.Memory({ initial: 0, maximum: 0, shared: true });
    } catch {
      return false;
    }
  }

  function lackedFeature() {
    if (!window.Worker) return "Web Workers";
    if (!window.WebAssembly) return "WebAssembly";
    if (!WebAssembly.validate(new Uint8Array(USES_SIMD))) return "WebAssembly's vector instructions";
    if (!hasThreadMemory()) return "WebAssembly's shared memory";
    if (!Array.prototype.toSorted || !URL.canParse) return "the JavaScript of 2023";
    return undefined;
  }

  function obstacle() {
    if (location.protocol === "file:")
      return 'a browser starts no workers for a page that was opened from a file. Serve the site from any web server, as "npm run site -- --serve" does';
    if (!window.isSecureContext) return "the page must come from an https address, or from localhost";
    const lacked = lackedFeature();
    return lacked && `this browser lacks ${lacked}. Try a current Chrome or Firefox`;
  }

  function sayWhyNot(reason) {
    document.documentElement.classList.remove("can-run");
    for (const notice of document.querySelectorAll("[data-live-notice]")) {
      notice.textContent = `Code cannot run here: ${reason}.`;
      notice.hidden = false;
    }
  }

  const reason = obstacle();
  if (reason) return sayWhyNot(reason);
  document.documentElement.classList.add("can-run");
  import(script.href).catch((error) => sayWhyNot(`its script failed to load (${error.message})`));
})();
