import type { CoreExports, CoreMemory } from '../../decoder/core/exports.js';
import type { VvcPlane } from '../../decoder/types.js';
import type { Drawer } from '../../decoder/workers/browser-worker.js';
import { type DrawRequest, fullSize, type Size } from '../description.js';
import { conversionFor } from './colour.js';
import { geometryOf } from './geometry.js';
import { ShaderDrawer } from './shader-drawer.js';
import { type DrawingPlan, SimdDrawer } from './simd-drawer.js';

/** The conversion of a monochrome picture gives chroma no weight, so its luma can stand in. */
export function planOf(
  [luma, cb = luma, cr = luma]: readonly VvcPlane[],
  { description, colourSpace }: DrawRequest,
  size: Size,
): DrawingPlan {
  return {
    planes: [luma, cb, cr],
    bitDepth: description.bitDepth,
    width: size[0],
    height: size[1],
    geometry: geometryOf(description, size),
    conversion: conversionFor(description, colourSpace),
  };
}

/** Draws at full size on the GPU, where scaling is free, or else at the requested size on the CPU. */
export function createDrawer(core: CoreExports, memory: CoreMemory): Drawer<DrawRequest> {
  const simd = new SimdDrawer(core, memory);
  /** Null once it has turned out that there is no GPU to use. */
  let shader: ShaderDrawer | null | undefined;
  return (planes, request) => {
    if (request.triesGpu) {
      if (shader === undefined || shader?.isLost) shader = ShaderDrawer.create() ?? null;
      const bitmap = shader?.draw(planOf(planes, request, fullSize(request.description)), request);
      if (bitmap) return bitmap;
    }
    return simd.draw(planOf(planes, request, request.size));
  };
}
