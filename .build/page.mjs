// Builds the page as one file, dist/page/index.html. The library is in it as compressed parts, which a worker unpacks
// and evaluates when it first needs them (src/page/worker/boot.ts).
import { build, transform } from "esbuild";
import { createHash } from "node:crypto";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename } from "node:path";
import { deflateRawSync } from "node:zlib";
import { notices } from "./notices.mjs";
import { COMMON } from "./options.mjs";

const BROWSER = {
  ...COMMON,
  platform: "browser",
  target: "es2022",
  external: [],
  conditions: ["worker"],
  minify: true,
  legalComments: "none",
  write: false,
};

/** `readModel` and `checkPaper` import these at once. As entries they get parts of their own, which can wait. */
const SET_APART = [
  "src/paper/paper.ts",
  "src/paper/claims/claims.ts",
  "src/check/audit.ts",
  "src/read/document/format.ts",
  "src/read/decode.ts",
  "katex",
];

/** A part that is made only of such files does nothing on loading that another part could miss. */
const MAY_WAIT = /node_modules\/|^asset:|^src\/(paper|check|read|write|report|study)\//;

const PAPERS = [
  ["Raza (2012): hepatitis C", "raza-2012/fixed-population"],
  ["Intissar (2020): EICHD", "intissar-2020/eichd-valid-split"],
  ["Legarreta (2020): SQEIR", "legarreta-2020/sqeir-eq5"],
  ["Pesantes-Grados and López-Cruz (2021): SLI₁I₂AR", "pesantes-2021/sli1i2ar"],
  ["Romero (2021): contact layers", "romero-2021/covid-layers"],
];

const read = (file) => readFileSync(file, "utf8");

/** A paper's model without its claims, which come last in the file, and with its notes under the equations. */
function withoutClaims(text) {
  const lines = text.split(/^(?:#.*\n|\n)*(?:let|check) /m)[0].split("\n");
  const isNote = (line) => line.startsWith("note:");
  return `${[...lines.filter((line) => !isNote(line)), ...lines.filter(isNote)].join("\n")}\n`;
}

function gallery() {
  const own = (label, name, ...data) => ({
    label,
    name: `${name}.model`,
    text: read(`src/page/gallery/${name}.model`),
    data: Object.fromEntries(data.map((file) => [file, read(`src/page/gallery/${file}`)])),
  });
  const ofPaper = ([label, path]) => ({
    label,
    name: `${basename(path)}.model`,
    text: withoutClaims(read(`derivations/${path}.model`)),
    data: {},
  });
  return [
    own("SEIR with births and deaths", "seir"),
    own("Three age groups", "ages"),
    own("A fit: influenza at a school", "school", "school.csv"),
    ...PAPERS.map(ofPaper),
  ];
}

/** Each part as a CommonJS module, since a browser starts no module worker from a page that is a file. */
async function packed({ outputFiles, metafile }) {
  const parts = outputFiles.map(async ({ path, text }) => {
    const name = basename(path);
    const { inputs, exports, entryPoint } = metafile.outputs[`parts/${name}`];
    const { code } = await transform(text, { format: "cjs", minify: true, supported: { "dynamic-import": false } });
    const waits = !entryPoint && Object.keys(inputs).every((file) => MAY_WAIT.test(file));
    return [`./${name}`, { code: deflateRawSync(code, { level: 9 }).toString("base64"), exports, waits }];
  });
  return Object.fromEntries(await Promise.all(parts));
}

const [main, boot, style, library] = await Promise.all([
  build({ ...BROWSER, entryPoints: ["src/page/main.ts"] }),
  build({ ...BROWSER, entryPoints: ["src/page/worker/boot.ts"] }),
  build({ ...BROWSER, entryPoints: ["src/page/style/index.css"] }),
  build({
    ...BROWSER,
    entryPoints: [
      { in: "src/page/worker/work.ts", out: "work" },
      ...SET_APART.map((file, i) => ({ in: file, out: `apart-${i}` })),
    ],
    outdir: "parts",
    splitting: true,
    format: "esm",
  }),
]);

/** JSON that cannot end the element that it stands in. */
const inert = (value) => JSON.stringify(value).replaceAll("<", "\\u003c");
const script = main.outputFiles[0].text;
const licences = notices([main, boot, library].flatMap(({ metafile }) => Object.keys(metafile.inputs)));
const fillings = {
  hash: createHash("sha256").update(script).digest("base64"),
  style: `<style>${style.outputFiles[0].text}</style>`,
  scripts: [
    `<script type="application/json" id="gallery-models">${inert(gallery())}</script>`,
    `<script type="text/plain" id="worker-source">const PARTS=${inert(await packed(library))};${boot.outputFiles[0].text}</script>`,
    `<script>${script}</script>`,
    `<script type="text/plain" id="licences">\n${[read("LICENSE"), ...licences].join("\n\n").replace(/<(?=!--|\/?script)/gi, "< ")}</script>`,
  ].join("\n"),
};
mkdirSync("dist/page", { recursive: true });
writeFileSync(
  "dist/page/index.html",
  read("src/page/index.html").replace(/(?:<!-- )?\{\{(\w+)\}\}(?: -->)?/g, (_, name) => fillings[name]),
);
