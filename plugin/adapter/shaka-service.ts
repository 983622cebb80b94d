import type { ManifestPlayer } from './adapter.js';
import { ManifestService } from './manifest-service.js';
import { declareCaptions, revealText } from './shaka-text.js';
import { AS_MP4, type ShakaNetwork } from './shaka-traffic.js';
import { MADE_UP_INIT } from './traffic.js';

const nameAsMp4 = (text: string) =>
  text.includes(MADE_UP_INIT) ? text.replace(/^[ \t]*[^#\s][^?#\r\n]*?(?=[?#]|[ \t]*$)/gm, `$&${AS_MP4}`) : text;

/** Adds what only Shaka needs of manifests and segments. */
export class ShakaService extends ManifestService {
  readonly revealText = revealText;

  constructor(
    private readonly network: ShakaNetwork,
    player: ManifestPlayer,
    signal: AbortSignal,
  ) {
    super(player, signal);
  }

  override async manifest(text: string, url: string, isEntry?: boolean): Promise<string> {
    const { disableText, hls } = this.network.getConfiguration().manifest;
    const seeksCaptions = !disableText && !hls.disableClosedCaptionsDetection;
    const read = await super.manifest(text, url, isEntry);
    return nameAsMp4(await declareCaptions(read, url, seeksCaptions ? this.loader : undefined));
  }
}
