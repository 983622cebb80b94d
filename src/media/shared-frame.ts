import type { VideoTrack } from '../containers/types.js';
import type { VvcFrame } from '../decoder/types.js';
import { VvcError } from '../errors.js';
import { describe } from '../render/description.js';
import { drawRgba, imageSize } from './rgba.js';
import type { MediaFrame } from './types.js';

/** A decoded frame that can be kept and handed out at once. Its memory goes back when the last holder closes it. */
export class SharedFrame {
  #holders = 1;

  constructor(
    private readonly frame: VvcFrame,
    private readonly track: VideoTrack | undefined,
    private readonly baseUrl: string | URL | undefined,
  ) {}

  /** In seconds. */
  get time(): number {
    return this.frame.timestamp / 1e6;
  }

  /** A frame for a caller to close. */
  lend(): MediaFrame {
    const description = describe(this.frame, this.track);
    const { colour, sampleAspectRatio, orientation } = description;
    let frame: VvcFrame | undefined = this.frame;
    this.#holders++;
    return {
      ...frame,
      ...{ colour, sampleAspectRatio, ...(orientation && { orientation }) },
      get planes() {
        return frame?.planes ?? [];
      },
      toRgba: async (size) => {
        if (!frame) throw new VvcError('invalid-call', 'The frame is closed');
        this.#holders++;
        try {
          return await drawRgba(frame.planes, description, imageSize(description, size), this.baseUrl);
        } finally {
          this.close();
        }
      },
      close: () => {
        if (frame) this.close();
        frame = undefined;
      },
    };
  }

  /** The same, for a holder that keeps nothing itself. */
  handOver(): MediaFrame {
    const frame = this.lend();
    this.close();
    return frame;
  }

  close(): void {
    if (!--this.#holders) this.frame.close();
  }
}
