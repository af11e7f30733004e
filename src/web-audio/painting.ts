/** Where the processor has to paint, each picture costs as much as all the analysis between two. Film has 24 a second. */
const SOFTWARE_FRAME_MS = 40;

let minMs: number | undefined;

/** With no graphics processor, a browser has no WebGL, or one of these in its place. */
const SOFTWARE = /SwiftShader|llvmpipe|Basic Render/;

function paintsInSoftware(): boolean {
  const graphics = document.createElement("canvas").getContext("webgl");
  if (graphics === null) return true;
  const key = graphics.getExtension("WEBGL_debug_renderer_info")?.UNMASKED_RENDERER_WEBGL ?? graphics.RENDERER;
  const name = graphics.getParameter(key);
  graphics.getExtension("WEBGL_lose_context")?.loseContext();
  return SOFTWARE.test(name);
}

/** Calls `run` once the picture that has just been drawn is on its way, and another is due. A hidden page waits. */
export function beforePaint(run: () => void): void {
  minMs ??= paintsInSoftware() ? SOFTWARE_FRAME_MS : 0;
  if (minMs === 0) requestAnimationFrame(run);
  else setTimeout(() => (document.hidden ? requestAnimationFrame(run) : run()), minMs);
}
