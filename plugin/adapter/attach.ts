import { Subscription } from 'rxjs';
import { override } from '../../src/compat/override.js';
import { videoRepresentations } from '../../src/containers/manifests/dash.js';
import { install, type InstallOptions } from '../../src/index.js';
import { portsOf } from '../../src/pipeline/output.js';
import { speedCapOf } from '../../src/pipeline/speed-cap.js';
import type { Adapter, Load, Traffic } from './adapter.js';
import { CodecDiscovery } from './codec-discovery.js';
import { EarlierSegments } from './earlier-segments.js';
import { SegmentDirectory } from './segment-directory.js';

/** Reads a manifest on its way to the player, and gives it back with the codecs that it left out. */
function manifestReader(directory: SegmentDirectory, load: Load): Traffic['manifest'] {
  const discovery = new CodecDiscovery(load);
  async function read(text: string, url: string): Promise<string> {
    if (/^\s*#EXTM3U/.test(text)) {
      directory.addPlaylist(text, url);
      return discovery.completePlaylist(text, url);
    }
    if (!/<(\w+:)?MPD\b/.test(text)) return text;
    const mpd = new DOMParser().parseFromString(text.trim(), 'application/xml');
    const representations = videoRepresentations(mpd, url).flat();
    directory.setRepresentations(representations);
    return (await discovery.completeRepresentations(representations))
      ? new XMLSerializer().serializeToString(mpd)
      : text;
  }
  // The player has its own ways with a manifest that makes no sense.
  return (text, url) => read(text, new URL(url, document.baseURI).href).catch(() => text);
}

/** Installs VVC support and runs an adapter, until the returned function is called. */
export function attach(adapter: Adapter, options?: InstallOptions): () => void {
  const attachment = new Subscription();
  const uninstall = install(options);
  const directory = new SegmentDirectory(adapter.load);
  const earlier = new EarlierSegments(directory, adapter.load);
  const loadEarlierSegment = (time: number, timestampOffset: number) => earlier.before(time - timestampOffset);

  let service = Subscription.EMPTY;
  const follow = () => {
    service.unsubscribe();
    const media = !attachment.closed && adapter.media();
    if (!media) return;
    service = speedCapOf(media).subscribe(adapter.applyCap);
    service.add(override(portsOf(media), { loadEarlierSegment }));
  };
  const manifest = manifestReader(directory, adapter.load);
  attachment.add(adapter.watch(follow, { manifest, segment: (request) => earlier.note(request) }));
  follow();

  attachment.add(() => {
    service.unsubscribe();
    adapter.applyCap(Infinity);
    uninstall();
  });
  return () => attachment.unsubscribe();
}

/** For players that have no event for their end. */
export function beforeDestroy<Result>(player: { destroy(): Result }, listener: () => void): void {
  const { destroy } = player;
  player.destroy = () => {
    listener();
    return destroy.call(player);
  };
}
