/** Pictures as PNG. It is loaded only when one is asked for. */

import { readdir, readFile } from "node:fs/promises";
import { createRequire } from "node:module";
import { join } from "node:path";
import { initWasm, Resvg } from "@resvg/resvg-wasm";
import { encode } from "fast-png";
import { BUILT_PAGE } from "../host/page-files.ts";

let font: Promise<Uint8Array> | undefined;

/** The page's own typeface, so that a picture looks the same on every machine. */
async function start(): Promise<Uint8Array> {
  await initWasm(await readFile(createRequire(import.meta.url).resolve("@resvg/resvg-wasm/index_bg.wasm")));
  const assets = join(BUILT_PAGE, "assets");
  return readFile(join(assets, (await readdir(assets)).find((name) => name.endsWith(".woff2")) ?? ""));
}

export async function svgToPng(svg: string, zoom = 1.5): Promise<Uint8Array> {
  font ??= start();
  const fontBuffers = [await font];
  return new Resvg(svg, { font: { fontBuffers }, fitTo: { mode: "zoom", value: zoom } }).render().asPng();
}

export function embedPixels(data: Uint8ClampedArray, width: number, height: number): string {
  return `data:image/png;base64,${Buffer.from(encode({ width, height, data })).toString("base64")}`;
}
