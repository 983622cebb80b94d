import { TABLE_STEPS } from '../../../build/core-layout.js';
import { BITMAP_NEEDS_ALPHA } from '../../compat/bitmap-alpha.js';
import { isEmulated } from '../../compat/emulated-gpu.js';
import type { VvcPlane } from '../../decoder/types.js';
import type { DrawRequest } from '../description.js';
import type { LightConversion } from './colour.js';
import type { Sampling } from './geometry.js';
import { FRAGMENT_SHADER, SAMPLERS, VERTEX_SHADER } from './shader.js';
import type { DrawingPlan } from './simd-drawer.js';

const CONTEXT_OPTIONS: WebGLContextAttributes = {
  alpha: BITMAP_NEEDS_ALPHA,
  antialias: false,
  depth: false,
  failIfMajorPerformanceCaveat: true,
};

/** Draws on the GPU, with WebGL2. The planes go there straight from the core's memory. */
export class ShaderDrawer {
  readonly #gl: WebGL2RenderingContext;
  readonly #program: WebGLProgram;
  readonly #uniforms: Record<string, WebGLUniformLocation | null> = {};
  #uploadedTable?: Float32Array;

  /** Gives undefined where workers have no WebGL2, or there is no GPU behind it. */
  static create(): ShaderDrawer | undefined {
    const gl = globalThis.OffscreenCanvas && new OffscreenCanvas(1, 1).getContext('webgl2', CONTEXT_OPTIONS);
    if (!gl) return undefined;
    const program = !isEmulated(gl) && gl.getParameter(gl.MAX_TEXTURE_SIZE) > TABLE_STEPS && link(gl);
    if (program) return new ShaderDrawer(gl, program);
    gl.getExtension('WEBGL_lose_context')?.loseContext();
    return undefined;
  }

  private constructor(gl: WebGL2RenderingContext, program: WebGLProgram) {
    this.#gl = gl;
    this.#program = program;
    gl.useProgram(program);
    gl.pixelStorei(gl.UNPACK_ALIGNMENT, 1);
    SAMPLERS.forEach((name, unit) => {
      gl.uniform1i(this.#uniform(name), unit);
      gl.activeTexture(gl.TEXTURE0 + unit);
      gl.bindTexture(gl.TEXTURE_2D, gl.createTexture());
      gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MIN_FILTER, gl.NEAREST);
      gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MAG_FILTER, gl.NEAREST);
    });
  }

  get isLost(): boolean {
    return this.#gl.isContextLost();
  }

  /** Gives undefined if the GPU cannot take the picture. */
  draw(plan: DrawingPlan, { colourSpace, isExtended = false }: DrawRequest): ImageBitmap | undefined {
    const gl = this.#gl;
    const canvas = gl.canvas as OffscreenCanvas;
    const { width } = plan;
    const height = isExtended ? 2 * plan.height : plan.height;
    if (colourSpace !== (gl.drawingBufferColorSpace ?? 'srgb')) {
      if (!gl.drawingBufferColorSpace) return undefined;
      gl.drawingBufferColorSpace = colourSpace;
    }
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
    if (this.isLost || gl.drawingBufferWidth !== width || gl.drawingBufferHeight !== height) return undefined;

    plan.planes.forEach((plane, unit) => this.#uploadPlane(unit, plane));
    this.#setUniforms(plan);
    gl.uniform1i(this.#uniform('isExtended'), Number(isExtended));
    if (plan.conversion.light) this.#setLight(plan.conversion.light);
    gl.viewport(0, 0, width, height);
    gl.drawArrays(gl.TRIANGLES, 0, 3);
    return this.isLost ? undefined : canvas.transferToImageBitmap();
  }

  #uniform(name: string): WebGLUniformLocation | null {
    return (this.#uniforms[name] ??= this.#gl.getUniformLocation(this.#program, name));
  }

  #uploadPlane(unit: number, { data, stride, width, height }: VvcPlane): void {
    const gl = this.#gl;
    gl.activeTexture(gl.TEXTURE0 + unit);
    gl.pixelStorei(gl.UNPACK_ROW_LENGTH, stride);
    gl.texImage2D(gl.TEXTURE_2D, 0, gl.R16UI, width, height, 0, gl.RED_INTEGER, gl.UNSIGNED_SHORT, data);
  }

  #setUniforms({ height, bitDepth, geometry, conversion }: DrawingPlan): void {
    const gl = this.#gl;
    const listed = ({ left, top, stepX, stepY }: Sampling) => [left, top, stepX, stepY];
    gl.uniform1f(this.#uniform('imageHeight'), height);
    gl.uniform2f(this.#uniform('origin'), ...geometry.origin);
    gl.uniform4f(this.#uniform('directions'), ...geometry.nextColumn, ...geometry.nextRow);
    gl.uniform4fv(this.#uniform('lumaSampling'), listed(geometry.luma));
    gl.uniform4fv(this.#uniform('chromaSampling'), listed(geometry.chroma));
    gl.uniform1f(this.#uniform('chromaMiddle'), 2 ** (bitDepth - 1));
    gl.uniform2f(this.#uniform('positiveGains'), conversion.positiveCbGain, conversion.positiveCrGain);
    gl.uniformMatrix3x4fv(this.#uniform('toSignals'), false, conversion.toSignals);
    gl.uniform1i(this.#uniform('goesThroughLight'), Number(!!conversion.light));
  }

  #setLight(light: LightConversion): void {
    const gl = this.#gl;
    for (const name of ['knee', 'peak', 'squeeze'] as const) gl.uniform1f(this.#uniform(name), light[name]);
    gl.uniform1i(this.#uniform('hasSystemGamma'), Number(light.hasSystemGamma));
    gl.uniform3fv(this.#uniform('luminanceWeights'), light.luminanceWeights);
    gl.uniformMatrix3fv(this.#uniform('toGamut'), false, light.toGamut);
    if (this.#uploadedTable === light.lightOfSignal) return;
    this.#uploadedTable = light.lightOfSignal;
    gl.pixelStorei(gl.UNPACK_ROW_LENGTH, 0);
    for (const name of ['lightOfSignal', 'systemGain', 'byteOfLight'] as const) {
      gl.activeTexture(gl.TEXTURE0 + SAMPLERS.indexOf(name));
      gl.texImage2D(gl.TEXTURE_2D, 0, gl.R32F, light[name].length, 1, 0, gl.RED, gl.FLOAT, light[name]);
    }
  }
}

function link(gl: WebGL2RenderingContext): WebGLProgram | undefined {
  const program = gl.createProgram();
  const attach = (type: number, source: string) => {
    const shader = gl.createShader(type);
    if (!shader) return;
    gl.shaderSource(shader, source);
    gl.compileShader(shader);
    gl.attachShader(program, shader);
  };
  attach(gl.VERTEX_SHADER, VERTEX_SHADER);
  attach(gl.FRAGMENT_SHADER, FRAGMENT_SHADER);
  gl.linkProgram(program);
  return gl.getProgramParameter(program, gl.LINK_STATUS) ? program : undefined;
}
