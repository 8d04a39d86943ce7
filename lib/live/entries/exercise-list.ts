import { addListControls } from "../exercise/list-page.js";
import { showProgress } from "../exercise/progress.js";
import { openWork } from "../work/index.js";

showProgress(await openWork());
await addListControls();
