import { showProgress } from "../exercise/progress.js";
import { openWork } from "../work/index.js";

showProgress(await openWork());
