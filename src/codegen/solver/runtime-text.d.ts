/** The runtime as text, for exported modules. .build/runtime-text.mjs makes it, and the build puts it in place. */
declare module "#runtime-text" {
  /** One source file, as JavaScript without imports or exports. The files of a bundle share one scope. */
  export interface BundledFile {
    /** From src/. */
    readonly path: string;
    readonly text: string;
  }

  export function runtimeText(): {
    /** Defines `exportedSolver`. */
    readonly solver: readonly BundledFile[];
    /** Defines `exportedLikelihood`. */
    readonly likelihood: readonly BundledFile[];
    /** Defines `nextGenerationRadius`. */
    readonly radius: readonly BundledFile[];
    /** The TypeScript of runtime/public-types.ts. */
    readonly types: string;
  };
}
