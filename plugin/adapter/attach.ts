import { Subscription } from 'rxjs';
import { videoRepresentations } from '../../src/containers/manifests/dash.js';
import { variantsOf } from '../../src/containers/manifests/hls.js';
import { resolveUrl } from '../../src/containers/manifests/resource.js';
import { demuxSegment } from '../../src/containers/mp4/demux-segment.js';
import { install, type InstallOptions } from '../../src/index.js';
import { registerHost } from '../../src/shell/host.js';
import { speedCapOf } from '../../src/shell/speed-cap.js';
import type { Adapter, Load, Traffic } from './adapter.js';
import { CodecDiscovery } from './codec-discovery.js';
import { CodecFallback } from './codec-fallback.js';
import { EarlierSegments, type Loaded } from './earlier-segments.js';
import { allowForLeadingPictures } from './leading-pictures.js';
import { SegmentDirectory } from './segment-directory.js';
import { SegmentLoader } from './segment-loader.js';
import { TransportStreams } from './transport-streams.js';

/** Installs VVC support and runs an adapter, until the returned function is called. */
export function attach(adapter: Adapter, options?: InstallOptions): () => void {
  const attachment = new Subscription();
  const uninstall = install(options);
  const lifetime = new AbortController();
  const load: Load = (resource, options) =>
    adapter.load(resource, { ...options, signal: options?.signal ?? lifetime.signal });
  const loader = new SegmentLoader(load);
  const directory = new SegmentDirectory(load);
  const discovery = new CodecDiscovery(loader);
  const fallback = new CodecFallback(adapter);
  const transportStreams = new TransportStreams(adapter.media, loader, discovery, lifetime.signal);
  const earlier = new EarlierSegments(directory, (segment, signal) => loader.loadClear(segment, signal), demux);

  async function demux(run: Loaded[], signal: AbortSignal) {
    const [[{ init }]] = run;
    if (!init) return run.flatMap((loaded) => transportStreams.demux(...loaded));
    return demuxSegment([await loader.loadClear(init, signal), ...run.map(([, bytes]) => bytes)]);
  }

  async function readPlaylist(text: string, url: string, isEntry = false): Promise<string> {
    if (isEntry) transportStreams.open();
    const isMaster = variantsOf(text).length > 0;
    const master = isMaster
      ? await discovery.completePlaylist(text, url)
      : isEntry && (await discovery.masterFor(text, url));
    if (master) return fallback.readMaster(transportStreams.readMaster(master, url));
    directory.addPlaylist(text, url);
    return transportStreams.readPlaylist(text, url);
  }

  async function readMpd(text: string, url: string): Promise<string> {
    const mpd = new DOMParser().parseFromString(text.trim(), 'application/xml');
    const representations = videoRepresentations(mpd, url).flat();
    directory.setRepresentations(representations);
    const isCompleted = await discovery.completeRepresentations(representations);
    const isMended = await allowForLeadingPictures(videoRepresentations(mpd, url), loader, isCompleted);
    const isCut = fallback.readPeriods(videoRepresentations(mpd, url));
    return isCompleted || isMended || isCut ? new XMLSerializer().serializeToString(mpd) : text;
  }

  const traffic: Traffic = {
    async manifest(text, url, isEntry) {
      const read = /^\s*#EXTM3U/.test(text) ? readPlaylist : /<(\w+:)?MPD\b/.test(text) ? readMpd : undefined;
      // The player has its own ways with a manifest that makes no sense.
      return read?.(text, resolveUrl(url, document.baseURI), isEntry).catch(() => text) ?? text;
    },
    segment: (request) => earlier.note(request),
    convert: (request, bytes) => transportStreams.convert(request, bytes),
  };

  let service = Subscription.EMPTY;
  const follow = () => {
    service.unsubscribe();
    const media = !attachment.closed && adapter.media();
    if (!media) return;
    service = speedCapOf(media).subscribe((cap) => fallback.leaveIfAbove(cap) || adapter.applyCap(cap));
    const loadReferences = earlier.before.bind(earlier);
    service.add(registerHost(media, { loadReferences, recover: () => fallback.leave(), captions: adapter.captions }));
  };
  attachment.add(adapter.watch(follow, traffic));
  follow();

  attachment.add(() => {
    service.unsubscribe();
    lifetime.abort();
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
