import type Hls from 'hls.js';
import { editVariants, withAttribute } from '../../src/containers/manifests/hls-edits.js';
import { resolveUrl } from '../../src/containers/manifests/resource.js';
import { hasVvc } from '../../src/mse/codecs.js';
import type { Load } from '../adapter/adapter.js';
import { CodecDiscovery } from '../adapter/codec-discovery.js';
import { SegmentLoader } from '../adapter/segment-loader.js';
import { dropsVvcLevels, SET_ASIDE } from './level-codecs.js';
import { loadWithHls } from './loading.js';
import type { HlsState } from './state.js';

/** Takes VVC out of CODECS for as long as the playlist is being parsed. `nameVvcLevels` puts it back. */
function setVvcAside(list: string): string {
  const codecs = /(?:^|,)\s*CODECS="([^"]*)/.exec(list)?.[1].split(/[ ,]+/) ?? [];
  const vvc = codecs.find(hasVvc);
  const others = codecs.filter((codec) => !hasVvc(codec));
  return vvc ? withAttribute(withAttribute(list, 'CODECS', others.join()), SET_ASIDE, vvc) : list;
}

/** hls.js can only be started on VVC beside another codec if it knows which levels those are, and keeps them. */
export async function mendMaster(
  hls: Hls,
  state: HlsState,
  text: string,
  url: string,
  signal: AbortSignal,
): Promise<string> {
  // A fragment loader needs a fragment, and there is none yet, so use the general loader.
  const load: Load = (resource, options) =>
    loadWithHls(
      hls,
      (options?.kind === 'playlist' && state.PagePlaylistLoader) || hls.config.loader,
      resource,
      options,
    );
  const discovery = new CodecDiscovery(new SegmentLoader(load, signal));
  const completed = await discovery.completePlaylist(text, resolveUrl(url, document.baseURI));
  return dropsVvcLevels(hls) ? editVariants(completed, setVvcAside) : completed;
}
