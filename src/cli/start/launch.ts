#!/usr/bin/env node
import { runScript } from "./script.ts";

runScript(__dirname);
