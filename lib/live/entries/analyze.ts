import { startAnalyzePage } from "../analyze/page.js";

startAnalyzePage();
