#!/usr/bin/env node
import { main } from "../dist/workbook/cli.js";

await main(process.argv);
