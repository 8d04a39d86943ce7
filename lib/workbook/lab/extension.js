/* global window, document */
// A JupyterLab extension, which configure.ts installs. It runs in the browser and imports nothing, so needs no build.
(() => {
  /** The command that JupyterLab runs for a click on a link to another file. */
  const FOLLOW_LINK = "rendermime:handle-local-link";

  /** A section starts at a heading. In the glossary it starts at a bold term in the first cell of a row. */
  const SECTION_STARTS = ["h1, h2, h3, h4, h5, h6", "td:first-child > strong"];

  /**
   * GitHub and the site spell the link to "Why it's slow" as #why-its-slow, and JupyterLab knows only #Why-it's-slow.
   * Both come to the same letters and digits.
   */
  const keyOf = (text) => text.toLowerCase().replace(/[^\p{L}\p{N}]/gu, "");

  /** The position of the title that a link's fragment names, or -1. A second "Limits" is #limits-1, as on GitHub. */
  function indexOfSection(titles, fragment) {
    const keys = titles.map(keyOf);
    const wanted = keyOf(decodeURIComponent(fragment));
    return keys.findIndex((key, index) => {
      const earlierNamesakes = keys.slice(0, index).filter((other) => other === key).length;
      return `${key}${earlierNamesakes || ""}` === wanted;
    });
  }

  function scrollPage(page, fragment) {
    const starts = SECTION_STARTS.flatMap((selector) => [...page.querySelectorAll(selector)]);
    const titles = starts.map((start) => start.textContent);
    starts[indexOfSection(titles, fragment)]?.scrollIntoView();
  }

  /** A cell that is out of sight may not be rendered yet, so its headings are read from its source. */
  function indexOfCellWithHeading(notebook, fragment) {
    const headings = notebook.widgets.flatMap(({ model }, cellIndex) => {
      if (model.type !== "markdown") return [];
      const prose = model.sharedModel.getSource().replace(/^```[^]*?^```/gm, "");
      return [...prose.matchAll(/^#{1,6} (.*)/gm)].map(([, title]) => ({ title, cellIndex }));
    });
    const titles = headings.map(({ title }) => title);
    return headings[indexOfSection(titles, fragment)]?.cellIndex ?? -1;
  }

  /** A link names a cell of a notebook by its id, as #cell-id=key-points, or by a heading in it. */
  async function scrollNotebook(notebook, fragment) {
    const name = fragment.replace(/^#(cell-id=|heading=)?/, "");
    const byId = notebook.widgets.findIndex(({ model }) => model.id === name);
    const cellIndex = byId >= 0 ? byId : indexOfCellWithHeading(notebook, name);
    if (cellIndex < 0) return;
    notebook.activeCellIndex = cellIndex;
    await notebook.scrollToItem(cellIndex, "start");
  }

  async function goToSection(tab, fragment) {
    await tab.context.ready;
    await tab.revealed;
    if (tab.content.scrollToItem) return scrollNotebook(tab.content, fragment);
    await tab.content.ready;
    scrollPage(tab.content.node, fragment);
  }

  function followLinksToSections({ commands, shell }) {
    commands.commandExecuted.connect(async (_, { id, args, result }) => {
      if (id !== FOLLOW_LINK || !args.id) return;
      await result;
      const tab = [...shell.widgets("main")].find((each) => each.isVisible && each.context?.path === args.path);
      if (tab) await goToSection(tab, args.id);
    });

    // A link within a page runs no command.
    document.addEventListener("click", (event) => {
      const link = event.target.closest?.('.jp-RenderedMarkdown a[href^="#"]');
      const tab = link && [...shell.widgets("main")].find((each) => each.context && each.node.contains(link));
      if (tab) void goToSection(tab, link.hash);
    });
  }

  /** Reloads an exercise that was reset, or the editor would go on showing its old text. Unsaved edits are kept. */
  function reloadChangedExercises({ serviceManager, shell }) {
    shell.currentChanged.connect(async (_, { newValue: tab }) => {
      const context = tab?.context;
      if (!context?.isReady || !context.path.endsWith(".ts")) return;
      const onDisk = await serviceManager.contents.get(context.path, { content: false });
      const hasChanged = onDisk.last_modified !== context.contentsModel.last_modified;
      if (hasChanged && !context.model.dirty) await context.revert();
    });
  }

  const plugins = [
    { id: "shufflebook:sections", autoStart: true, activate: followLinksToSections },
    { id: "shufflebook:reload-exercises", autoStart: true, activate: reloadChangedExercises },
  ];

  // JupyterLab loads an extension as a module federation container, which is an object with these two methods.
  window._JUPYTERLAB ??= {};
  window._JUPYTERLAB.shufflebook = { init() {}, get: async () => () => plugins };
})();
