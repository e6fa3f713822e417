// What a worker runs first. It unpacks and evaluates each part of the library when that part is first needed.
import { inflateSync, strFromU8 } from "fflate";

interface PackedPart {
  /** A CommonJS module, deflated and in base 64. */
  readonly code: string;
  readonly exports: readonly string[];
  /** Whether it need not be evaluated until one of its exports is used. */
  readonly waits: boolean;
}

/** The build puts these before this script. */
declare const PARTS: Readonly<Record<string, PackedPart>>;

type Exports = Record<string, unknown>;

const modules = new Map<string, Exports>();

function evaluate({ code }: PackedPart): Exports {
  const binary = atob(code);
  const bytes = new Uint8Array(binary.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = binary.charCodeAt(i);
  const module = { exports: {} };
  new Function("module", "require", `"use strict";${strFromU8(inflateSync(bytes))}`)(module, load);
  return module.exports;
}

function onFirstUse(part: PackedPart): Exports {
  const exports: Exports = {};
  for (const name of part.exports) {
    const get = (): unknown => Object.defineProperties(exports, Object.getOwnPropertyDescriptors(evaluate(part)))[name];
    Object.defineProperty(exports, name, { get, configurable: true });
  }
  return exports;
}

function load(name: string): Exports {
  const part = PARTS[name];
  if (!modules.has(name)) modules.set(name, part.waits ? onFirstUse(part) : evaluate(part));
  return modules.get(name)!;
}

load("./work.js");
