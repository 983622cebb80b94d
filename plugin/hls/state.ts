import type Hls from 'hls.js';
import type { BufferCreatedData } from 'hls.js';
import { BehaviorSubject } from 'rxjs';
import type { AdapterOptions } from '../../src/pipeline/types.js';
import { CodecChoice } from '../adapter/codec-choice.js';
import type { LoaderClass } from './loading.js';

/** The state of an hls.js instance. It is always tracked, so that the service can start at any time. */
export class HlsState {
  readonly media$: BehaviorSubject<HTMLMediaElement | null>;
  readonly choice: CodecChoice;
  /** The SourceBuffers that hls.js has opened. None can be added later. */
  readonly buffers$ = new BehaviorSubject<BufferCreatedData['tracks'] | undefined>(undefined);
  /** It emits again for each manifest, since a cap is applied as the index of a level. */
  readonly speedCap$ = new BehaviorSubject(Infinity);
  /** The class that would load fragments without us. */
  PageLoader!: LoaderClass;
  /** The same for playlists, if the page has one for those. */
  PagePlaylistLoader?: LoaderClass;
  /** The page has chosen the level to start on. */
  hasOwnStart = false;
  /** The manifest has audio renditions that must be decoded for the browser. */
  decodesGroups = false;

  constructor(hls: Hls, prefer: AdapterOptions['prefer'] = 'auto') {
    this.choice = new CodecChoice(prefer);
    this.media$ = new BehaviorSubject(hls.media);
  }
}
