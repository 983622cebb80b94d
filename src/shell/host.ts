import type { Observable } from 'rxjs';
import type { VvcError } from '../errors.js';
import type { ReferenceRequest } from '../mse/reference-request.js';
import type { ReadSample } from '../mse/sample-reader.js';
import type { CodecEvent, CodecReason } from '../pipeline/types.js';
import type { CaptionHost } from '../text/caption-host.js';

/** What playback may ask of whoever feeds an element: a player's adapter, or `<vvc-video>`. */
export interface Host {
  /** Loads the segments before one that was appended. */
  loadReferences?(request: ReferenceRequest): Observable<ReadSample[]>;
  /** Tries to carry on after an error, in another codec, and says whether it does. */
  recover?(error: VvcError): boolean;
  /** Why the source plays in a codec. Nothing, if it is not known to offer VVC. */
  reasonFor?(codec: CodecEvent['codec']): CodecReason | undefined;
  /** See `VvcStats.delay`. `shown` is the time of the picture on screen, if there is one. */
  delay?(shown?: number): number | undefined;
  captions?: CaptionHost;
}

const hosts = new WeakMap<HTMLMediaElement, Host>();

/** Sets the host of an element, replacing any other. Returns a function that removes it. */
export function registerHost(video: HTMLMediaElement, host: Host): () => void {
  hosts.set(video, host);
  return () => void (hosts.get(video) === host && hosts.delete(video));
}

export const hostOf = (video: HTMLMediaElement): Host => hosts.get(video) ?? {};
