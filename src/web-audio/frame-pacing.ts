/** Where the processor has to paint, each picture costs as much as all the analysis between two. Film has 24 a second. */
const SOFTWARE_FRAME_MS = 40;

let frameIntervalMs: number | undefined;

/** With no graphics processor, a browser has no WebGL, or one of these in its place. */
const SOFTWARE_RENDERERS = /SwiftShader|llvmpipe|Basic Render/;

function paintsInSoftware(): boolean {
  const gl = document.createElement("canvas").getContext("webgl");
  if (gl === null) return true;
  const key = gl.getExtension("WEBGL_debug_renderer_info")?.UNMASKED_RENDERER_WEBGL ?? gl.RENDERER;
  const name = gl.getParameter(key);
  gl.getExtension("WEBGL_lose_context")?.loseContext();
  return SOFTWARE_RENDERERS.test(name);
}

/** Calls `run` once the picture that has just been drawn is on its way, and another is due. A hidden page waits. */
export function beforePaint(callback: () => void): void {
  frameIntervalMs ??= paintsInSoftware() ? SOFTWARE_FRAME_MS : 0;
  if (frameIntervalMs === 0) requestAnimationFrame(callback);
  else setTimeout(() => (document.hidden ? requestAnimationFrame(callback) : callback()), frameIntervalMs);
}
