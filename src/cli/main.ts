#!/usr/bin/env node
import { Command, CommanderError } from "commander";
import { InputError } from "../model/error.ts";

const program = new Command("episym")
  .description("Exact algebra and fast numbers for compartmental epidemic models.")
  .exitOverride();

// A reader such as `head` may close the pipe early.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code === "EPIPE") process.exit();
  throw error;
});

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : 2;
  else if (error instanceof InputError) {
    console.error(error.message);
    process.exitCode = 2;
  } else throw error;
}
