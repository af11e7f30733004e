/** Renders SVG pictures as PNG. This module is loaded only when a PNG is requested. */

import { readdir, readFile } from "node:fs/promises";
import { createRequire } from "node:module";
import { join } from "node:path";
import { setFlagsFromString } from "node:v8";
import { initWasm, Resvg } from "@resvg/resvg-wasm";
import { BACKGROUND, type Bitmap } from "../../charts/svg-frame.ts";
import { BUILT_PAGE } from "../../host/page-files.ts";
import { encodePng } from "./png-encoder.ts";

const ZOOM = 1.5;
/**
 * How long V8 runs a WebAssembly function before it optimises it. For one picture, optimising resvg would take 90 MB
 * and more time than the drawing.
 */
const TIERING_BUDGET = { resvg: 100_000_000, usual: 1_800_000 };

let font: Promise<Uint8Array> | undefined;

/** Starts resvg and returns the window's own font, so that a picture looks the same on every machine. */
async function start(): Promise<Uint8Array> {
  const code = await readFile(createRequire(import.meta.url).resolve("@resvg/resvg-wasm/index_bg.wasm"));
  setFlagsFromString(`--wasm-tiering-budget=${TIERING_BUDGET.resvg}`);
  await initWasm(code);
  setFlagsFromString(`--wasm-tiering-budget=${TIERING_BUDGET.usual}`);
  const assets = join(BUILT_PAGE, "assets");
  return readFile(join(assets, (await readdir(assets)).find((name) => name.endsWith(".woff2")) ?? ""));
}

/** The pixels of `bitmap` are copied in afterwards, at a zoom of 1, because resvg would take a second to paint them. */
export async function svgToPng(svg: string, bitmap?: Bitmap): Promise<Uint8Array> {
  font ??= start();
  const drawing = new Resvg(svg.replace(BACKGROUND, ""), {
    background: "#fff",
    font: { fontBuffers: [await font] },
    fitTo: { mode: "zoom", value: bitmap ? 1 : ZOOM },
  });
  const image = drawing.render();
  const { width, height, pixels: data } = image;
  for (const each of [image, drawing]) each.free();
  for (let y = 0; bitmap && y < bitmap.height; y++) {
    const line = bitmap.data.subarray(4 * bitmap.width * y, 4 * bitmap.width * (y + 1));
    data.set(line, 4 * (width * (bitmap.top + y) + bitmap.left));
  }
  return encodePng({ width, height, data });
}
