import { spawnSync } from "node:child_process";

/** A program or library that a benchmark uses where it is installed. */
export interface Peer {
  readonly name: string;
  /** A shell command that prints the version, and fails where the peer is missing. */
  readonly probe: string;
  /** The Debian packages that provide it. */
  readonly packages: string;
}

/** The interpreter that sees Debian's packages. Set PYTHON to use another. */
export const PYTHON = process.env.PYTHON ?? "/usr/bin/python3";

const pythonPackage = (name: string, module: string): Peer => ({
  name,
  probe: `${PYTHON} -c "import ${module}; print(${module}.__version__)"`,
  packages: `python3-${module}`,
});

export const GCC: Peer = { name: "gcc", probe: "gcc -dumpfullversion", packages: "gcc" };
export const FLINT: Peer = {
  name: "FLINT",
  probe: `echo FLINT_VERSION | gcc -E -P -include flint/flint.h - | tail -n 1 | grep '[0-9]'`,
  packages: "libflint-dev",
};
export const DESOLVE: Peer = {
  name: "deSolve",
  probe: `Rscript -e 'cat(format(packageVersion("deSolve")))'`,
  packages: "r-cran-desolve",
};
export const SYMPY = pythonPackage("SymPy", "sympy");
export const SCIPY = pythonPackage("SciPy", "scipy");
export const GNU_TIME: Peer = { name: "GNU time", probe: "/usr/bin/time --version", packages: "time" };

const versions = new Map<Peer, string | undefined>();

/** The installed version, or undefined. */
export function versionOf(peer: Peer): string | undefined {
  if (!versions.has(peer)) {
    const { status, stdout } = spawnSync(peer.probe, { shell: true, encoding: "utf8", input: "" });
    versions.set(peer, status === 0 ? (/\d+(\.\d+)+/.exec(stdout)?.[0] ?? "") : undefined);
  }
  return versions.get(peer);
}
