const EMULATORS = /swiftshader|llvmpipe|softpipe|basic render/i;

/** Chromium and Firefox can give an emulated context in spite of `failIfMajorPerformanceCaveat`. Its name tells. */
export function isEmulated(gl: WebGL2RenderingContext): boolean {
  const names = gl.getExtension('WEBGL_debug_renderer_info');
  return !!names && EMULATORS.test(gl.getParameter(names.UNMASKED_RENDERER_WEBGL));
}
