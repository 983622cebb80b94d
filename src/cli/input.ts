import { createReadStream, statSync } from 'node:fs';
import { demuxStream } from '../containers/demux-stream.js';
import { decryptSource, decryptStream } from '../containers/encryption/decrypt.js';
import type { KeyLookup } from '../containers/encryption/types.js';
import { openSeeker } from '../containers/seeking/open-seeker.js';
import type { ByteSource, Demuxed, DemuxOptions, VideoSample, VideoTrack } from '../containers/types.js';
import { requireVideo } from '../containers/video-track.js';
import { VvcError } from '../errors.js';
import { fileError } from '../media/file-error.js';
import { KeyCheck } from '../media/key-check.js';

/** A file, a pipe or standard input ("-"), in any of the containers. */
export class Input {
  /** What the container says, once the first sample is read. */
  track?: VideoTrack;
  /** Undefined for a pipe. */
  private readonly size?: number;
  private position = 0;
  private readonly keyCheck = new KeyCheck();

  constructor(
    private readonly path: string,
    private readonly options?: DemuxOptions & { keyOf?: KeyLookup },
  ) {
    try {
      const stats = path === '-' ? undefined : statSync(path);
      if (stats?.isFile()) this.size = stats.size;
    } catch (error) {
      throw fileError('read', path, error);
    }
  }

  /** How much has been read, from 0 to 1, if the size is known. */
  get fraction(): number | undefined {
    return this.size ? this.position / this.size : undefined;
  }

  /** The access units in decoding order. `onDamage` hears of the faults that demuxing passes over. */
  async *samples(onDamage: (error: VvcError) => void): AsyncGenerator<VideoSample> {
    let isEmpty = true;
    let damage: VvcError | undefined;
    for await (const batch of await this.demux()) {
      for (const item of batch) {
        if (item.kind === 'tracks') {
          // Once there has been VVC, a stretch without it is passed over, as an inserted advert would be.
          if (item.tracks.video || !this.track) this.track = requireVideo(item.tracks);
        } else if (item.kind === 'damage') {
          damage ??= item.error;
          onDamage(item.error);
        } else if (item.kind === 'video') {
          isEmpty = false;
          if (this.keyCheck.isDue(item.sample)) await this.keyCheck.check(item.sample);
          yield item.sample;
        }
      }
    }
    if (isEmpty) throw damage ?? new VvcError('invalid-container', 'The input holds no VVC pictures');
  }

  private async demux(): Promise<AsyncIterable<Demuxed[]>> {
    const keyOf = this.options?.keyOf;
    const decryption = { keyOf: keyOf ?? (() => undefined), videoOnly: true, onKey: this.keyCheck.onKey };
    if (this.size === undefined)
      return demuxStream(keyOf ? decryptStream(this.read(), decryption) : this.read(), this.options);
    const file: ByteSource = { size: async () => this.size, read: (position) => this.read(position) };
    const source = await decryptSource(file, decryption);
    const { format, seeker } = await openSeeker(source, this.options);
    // Seeking avoids buffering the media data when the headers come after it. A raw stream has no such headers.
    return format === 'annex-b' ? demuxStream(this.read(0), this.options) : seeker.readFrom(-Infinity);
  }

  private async *read(start?: number): AsyncGenerator<Uint8Array> {
    if (start !== undefined && start >= this.size!) return;
    this.position = start ?? 0;
    try {
      for await (const chunk of this.path === '-' ? process.stdin : createReadStream(this.path, { start })) {
        this.position += chunk.length;
        // Views of a plain array are cheaper to make than those of a Buffer.
        yield new Uint8Array(chunk.buffer, chunk.byteOffset, chunk.length);
      }
    } catch (error) {
      throw fileError('read', this.path, error);
    }
  }
}
