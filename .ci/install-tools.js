// Installs Spark and JupyterLab as "npm run spark" and "npm start" do, so that the tests which need them do not wait for a download.
import { provideJupyterLab } from "../dist/workbook/lab/provide.js";
import { findRoot } from "../dist/workbook/root.js";
import { provideSpark } from "../dist/workbook/spark/provide.js";

const root = findRoot();
await provideSpark(root);
await provideJupyterLab(root);
