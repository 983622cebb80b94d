import { type Dispatcher, nextCommandId } from './dispatch/dispatcher.js';
import { leavePool } from './dispatch/shared-pools.js';
import type { Client, PooledPicture } from './dispatch/work.js';
import type { Crop, PictureGrain } from '../sequence/steps.js';
import type { LaneOptions, Samples } from './protocol.js';
import type { VvcDecoderConfig, VvcFrame } from './types.js';

/** The configuration of the player's own decoders. */
export interface PlaybackConfig extends VvcDecoderConfig, Pick<LaneOptions, 'files'> {
  /** In browsers, output `HeldFrame`s. */
  holdsSamples?: boolean;
}

/** What a worker has drawn. Pixels are RGBA, at the start of a buffer that is reused after `close`. */
export interface Drawn {
  /** Whoever transfers the buffer puts it back here when it returns. */
  image: ImageBitmap | Uint8Array<ArrayBuffer>;
  close(): void;
}

/** A frame without planes, whose samples stay in the worker that decoded them. */
export interface HeldFrame extends VvcFrame {
  /** Passes `request` to that worker's drawer. Gives undefined if the samples are lost or closed before it is done. */
  draw(request: object): Promise<Drawn | undefined>;
}

/** Keeps an output picture in its lane's memory, and the pool's workers up, until it is closed. */
export class HeldSamples implements Samples, Client {
  readonly planes = [];
  readonly #drawings = new Set<(drawn?: Drawn) => void>();
  #isClosed = false;

  /** `fields` is one frame, or a top and a bottom field. */
  constructor(
    private readonly pool: Dispatcher,
    private readonly fields: PooledPicture[],
    private readonly crop: Crop,
    private readonly grain?: PictureGrain,
  ) {
    pool.clients.add(this);
    pool.hold(fields);
  }

  draw(request: object): Promise<Drawn | undefined> {
    return new Promise((resolve) => {
      if (this.#isClosed) return resolve(undefined);
      this.#drawings.add(resolve);
      const keys = this.fields.map(({ key }) => key);
      this.pool.startAtOnce({
        client: this,
        command: {
          type: 'output',
          commandId: nextCommandId(),
          keys,
          crop: this.crop,
          grain: this.grain,
          drawRequest: request,
        },
        needs: this.fields,
        done: (samples) => {
          this.#drawings.delete(resolve);
          resolve(samples as Samples & Drawn);
        },
      });
    });
  }

  close(): void {
    if (this.#isClosed) return;
    this.#isClosed = true;
    if (this.#drawings.size) this.pool.cancel(this);
    for (const resolve of this.#drawings) resolve();
    this.pool.letGo(this.fields);
    leavePool(this, this.pool);
  }

  lose(pictures: PooledPicture[]): void {
    if (this.fields.some((field) => pictures.includes(field))) this.close();
  }

  fail(): void {
    this.close();
  }
}
