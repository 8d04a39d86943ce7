// The script of a lesson's page.
import { LessonPage } from "../lesson/lesson-page.js";
import { openWork } from "../work/index.js";

new LessonPage(document.querySelector("[data-lesson]") as HTMLElement, await openWork());
