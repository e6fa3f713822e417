import { spawnSync } from "node:child_process";
import { appendFileSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { command, root } from "./cli.ts";

export const textOf = (page) => readFileSync(join(root, page), "utf8");

/** The fenced blocks of a page, each with the words that lead up to it. */
export const blocksOf = (page) =>
  Array.from(textOf(page).matchAll(/^```(\w*)\n(.*?)^```$/gms), ({ 1: language, 2: text, index, input }) => ({
    page,
    language,
    text,
    first: text.split("\n")[0],
    lead: input.slice(Math.max(0, index - 80), index),
  }));

/** Writes a block to the file that the words before it name, if they name one. */
export function save({ text, lead }, folder) {
  const [, verb, file] = /(save|add)\sthis\s(?:as|to)\s`([^`]+)`:\s*$/i.exec(lead) ?? [];
  if (file) (/save/i.test(verb) ? writeFileSync : appendFileSync)(join(folder, file), text);
}

/** Does in a folder what a page tells its reader to: saves files, adds to them, and makes the calls that follow a `$`. */
export function follow(page, folder, program = `"${process.execPath}" "${command}"`) {
  return blocksOf(page).flatMap(({ text, lead }) => {
    save({ text, lead }, folder);
    const sessions = text.startsWith("$ episym") ? text.split(/^\$ /m).slice(1) : [];
    return sessions.map((session) => {
      const [call, ...shown] = session.split("\n");
      const result = spawnSync("sh", ["-c", call.replace("episym", program)], { cwd: folder, encoding: "utf8" });
      return { call, shown: shown.join("\n"), ...result };
    });
  });
}
