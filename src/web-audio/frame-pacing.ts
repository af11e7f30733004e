/**
 * Without a GPU, drawing a frame costs as much as all the analysis between two frames. The rate is then limited to
 * about the 24 frames a second of film.
 */
export const SOFTWARE_FRAME_MS = 40;

let frameIntervalMs: number | undefined;

/** Without a GPU, a browser has either no WebGL or one of these renderers. */
const SOFTWARE_RENDERERS = /SwiftShader|llvmpipe|Basic Render/;

function paintsInSoftware(): boolean {
  const gl = document.createElement("canvas").getContext("webgl");
  if (gl === null) return true;
  const key = gl.getExtension("WEBGL_debug_renderer_info")?.UNMASKED_RENDERER_WEBGL ?? gl.RENDERER;
  const name = gl.getParameter(key);
  gl.getExtension("WEBGL_lose_context")?.loseContext();
  return SOFTWARE_RENDERERS.test(name);
}

/** Calls `callback` when the next frame is due. While the page is hidden, the callback waits. */
export function beforePaint(callback: () => void): void {
  frameIntervalMs ??= paintsInSoftware() ? SOFTWARE_FRAME_MS : 0;
  if (frameIntervalMs === 0) requestAnimationFrame(callback);
  else setTimeout(() => (document.hidden ? requestAnimationFrame(callback) : callback()), frameIntervalMs);
}
