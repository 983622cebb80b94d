import { CHROMA_FORMATS } from '../bitstream/syntax/sps.js';
import type { OutputStep } from '../sequence/steps.js';
import type { HeldFrame, HeldSamples } from './held-samples.js';
import type { FrameFormat, Samples } from './protocol.js';
import type { VvcFrame } from './types.js';

/** What comes with a chunk and goes with its frame. */
export interface Times {
  timestamp: number;
  duration: number | null;
}

/** All that is known of a frame before its samples are. */
type FrameDetails = Omit<VvcFrame, keyof Samples>;

export function describeFrame(step: OutputStep<Times>, format: FrameFormat): FrameDetails {
  return {
    ...step.tag,
    ...step.presentation,
    width: step.crop.width,
    height: step.crop.height * (step.bottomFieldId === undefined ? 1 : 2),
    bitDepth: format.bitDepth,
    chromaFormat: CHROMA_FORMATS[format.chromaFormatIdc],
    poc: step.poc,
    layerId: step.layerId,
  };
}

class FrameSamples implements Samples {
  #samples?: Samples;

  constructor(samples: Samples) {
    this.#samples = samples;
  }

  get planes() {
    return this.#samples?.planes ?? [];
  }

  get videoFrame() {
    return this.#samples?.videoFrame;
  }

  close(): void {
    this.#samples?.close();
    this.#samples = undefined;
  }
}

/** A frame that can be closed any number of times, and has no samples after that. */
export function createFrame(description: FrameDetails, samples: Samples): VvcFrame {
  return Object.assign(new FrameSamples(samples), description);
}

export function createHeldFrame(description: FrameDetails, samples: HeldSamples): HeldFrame {
  return { ...description, planes: [], draw: (request) => samples.draw(request), close: () => samples.close() };
}
