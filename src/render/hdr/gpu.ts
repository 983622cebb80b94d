/// <reference types="@webgpu/types" />
import { SHADER } from './shader.js';

const FORMAT = 'rgba16float';

/** A device that is ready to draw on HDR canvases. */
export interface Gpu {
  device: GPUDevice;
  configuration: GPUCanvasConfiguration;
  pipelines: Record<'plain' | 'extended', GPURenderPipeline>;
}

/** A browser that cannot go beyond SDR white leaves the tone mapping out of the configuration that it reports. */
function keepsRange(configuration: GPUCanvasConfiguration): boolean {
  const context = new OffscreenCanvas(1, 1).getContext('webgpu');
  context?.configure(configuration);
  const mode = context?.getConfiguration?.()?.toneMapping?.mode;
  context?.unconfigure();
  return mode === 'extended';
}

async function requestGpu(): Promise<Gpu | undefined> {
  const adapter = await navigator.gpu.requestAdapter();
  if (!adapter) return undefined;
  // The image of an 8K picture is taller than the default limit.
  const { maxTextureDimension2D } = adapter.limits;
  const device = await adapter.requestDevice({ requiredLimits: { maxTextureDimension2D } });
  const configuration = {
    device,
    format: FORMAT,
    colorSpace: 'display-p3',
    toneMapping: { mode: 'extended' },
  } as const;
  if (!keepsRange(configuration)) return void device.destroy();

  const module = device.createShaderModule({ code: SHADER });
  const pipelineFor = (entryPoint: string) =>
    device.createRenderPipelineAsync({
      layout: 'auto',
      vertex: { module },
      fragment: { module, entryPoint, targets: [{ format: FORMAT }] },
    });
  const [plain, extended] = await Promise.all([pipelineFor('plain'), pipelineFor('extended')]);
  void device.lost.then(() => (shared = undefined));
  return { device, configuration, pipelines: { plain, extended } };
}

let shared: Promise<Gpu | undefined> | undefined;

/** The page's one device, or a new one once that is lost. Undefined where no canvas can be HDR. */
export const sharedGpu = (): Promise<Gpu | undefined> => (shared ??= requestGpu());
