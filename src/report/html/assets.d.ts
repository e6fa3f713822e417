/** A file's text, put in place by the bundler. Vitest leaves a stylesheet empty unless it is run with `--css`. */
declare module "*?raw" {
  const text: string;
  export default text;
}

/** A file as a data URL. */
declare module "*?inline" {
  const url: string;
  export default url;
}
