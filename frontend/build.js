// Bundles each entry point into the folder given, with the licences of the libraries that went into them.
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";

const entryPoints = { marking: "marking/main.tsx", sheet: "sheet/main.ts", page: "page/main.tsx" };
const outdir = process.argv[2];

const { metafile } = await build({
  entryPoints,
  outdir,
  bundle: true,
  minify: true,
  metafile: true,
  target: "es2022",
  loader: { ".woff2": "file", ".wasm": "binary" },
  assetNames: "fonts/[name]",
  external: ["*.woff", "*.ttf"], // every browser takes the .woff2 that comes first
  banner: { js: "/* The libraries in this file, and their licences, are in LICENSES.txt. */" },
  logLevel: "warning",
  logOverride: { "empty-import-meta": "silent" }, // IronCalc is handed its WebAssembly, and never looks for it
});
// anywidget wants modules. They hold no library.
const widgets = { widget: "sheet/widget.ts", hand_in: "hand_in/main.ts" };
await build({ entryPoints: widgets, outdir, bundle: true, minify: true, format: "esm" });

function licence(folder) {
  const { name, version } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
  const own = readdirSync(folder).filter((file) => /^(licen[cs]e|copying|notice)/i.test(file));
  // Some packages are published without the licence that their project gives.
  const files = [...own.map((file) => join(folder, file)), `licences/${name.split("/")[0]}.txt`].filter(existsSync);
  if (!files.length) throw new Error(`${name} has no licence file to ship with it.`);
  return [`==== ${name} ${version} ====`, ...files.map((file) => readFileSync(file, "utf8"))].join("\n\n");
}

const folders = Object.keys(metafile.inputs).flatMap((path) => path.match(/^.*node_modules\/(?:@[^/]+\/)?[^/]+/) ?? []);
writeFileSync(join(outdir, "LICENSES.txt"), [...new Set(folders)].sort().map(licence).join("\n\n"));
