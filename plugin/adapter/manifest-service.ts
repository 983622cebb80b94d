import type { Observable } from 'rxjs';
import { videoRepresentations } from '../../src/containers/manifests/dash.js';
import { attributeListsOf } from '../../src/containers/manifests/hls-edits.js';
import { resolveUrl, type Resource } from '../../src/containers/manifests/resource.js';
import { demuxSegment } from '../../src/containers/mp4/demux-segment.js';
import type { Demuxed } from '../../src/containers/types.js';
import type { Host } from '../../src/shell/host.js';
import type { ManifestPlayer, Service } from './adapter.js';
import { obstacleOf } from './codec-choice.js';
import { CodecDiscovery } from './codec-discovery.js';
import { CodecFallback } from './codec-fallback.js';
import { EarlierSegments, type Loaded } from './earlier-segments.js';
import { FirstCap } from './first-cap.js';
import { allowForLeadingPictures } from './leading-pictures.js';
import { isMpd, isPlaylist, parseMpd } from './offers.js';
import { SampleDecryption } from './sample-decryption.js';
import { SegmentDirectory } from './segment-directory.js';
import { SegmentLoader } from './segment-loader.js';
import type { Traffic } from './traffic.js';
import { TransportStreams } from './transport-streams.js';

/** Serves a player through its manifests: codec discovery, MPEG-TS, exact seeks and falling back to another codec. */
export class ManifestService implements Service, Traffic {
  readonly host: Host;
  readonly firstCap$: Observable<number>;
  protected readonly loader: SegmentLoader;
  protected readonly decryption: SampleDecryption;
  private readonly directory: SegmentDirectory;
  private readonly discovery: CodecDiscovery;
  private readonly fallback: CodecFallback;
  private readonly transportStreams: TransportStreams;

  constructor(player: ManifestPlayer, signal: AbortSignal) {
    const loader = (this.loader = new SegmentLoader(player.load, signal));
    this.directory = new SegmentDirectory(loader.load);
    this.discovery = new CodecDiscovery(loader);
    const firstCap = new FirstCap(signal);
    this.fallback = new CodecFallback(player, firstCap);
    this.firstCap$ = firstCap.cap$;
    this.transportStreams = new TransportStreams(player.media, loader, this.discovery, signal);
    this.decryption = new SampleDecryption(loader, player.media);
    const earlier = new EarlierSegments(this.directory, loader.loadClear.bind(loader), this.demux.bind(this));
    this.host = {
      loadReferences: (request) => earlier.before(request),
      recover: (error) => this.fallback.leave(obstacleOf(error)),
    };
  }

  leaveIfAbove(speedCap: number): boolean {
    return this.fallback.leaveIfAbove(speedCap);
  }

  async manifest(text: string, url: string, isEntry?: boolean): Promise<string> {
    const absolute = resolveUrl(url, document.baseURI);
    this.fallback.noteSource();
    try {
      if (isPlaylist(text)) return await this.readPlaylist(text, absolute, isEntry);
      return isMpd(text) ? await this.readMpd(text, absolute) : text;
    } catch {
      // Leave a malformed manifest to the player's own error handling.
      return text;
    }
  }

  segment(request: Resource): void {
    this.directory.note(request);
  }

  convert(request: Resource, bytes: Uint8Array): Promise<Uint8Array> | undefined {
    return this.transportStreams.convert(request, bytes);
  }

  private async readPlaylist(text: string, url: string, isEntry = false): Promise<string> {
    const { discovery, transportStreams } = this;
    if (isEntry) transportStreams.open();
    const master = attributeListsOf(text).length
      ? await discovery.completePlaylist(text, url)
      : isEntry && (await discovery.masterFor(text, url));
    if (master) return this.fallback.readMaster(transportStreams.readMaster(master, url), url);
    this.fallback.checkKeys(text, url);
    this.directory.addPlaylist(text, url);
    return transportStreams.readPlaylist(text, url);
  }

  private async readMpd(text: string, url: string): Promise<string> {
    const mpd = parseMpd(text);
    const representations = videoRepresentations(mpd, url).flat();
    this.directory.setRepresentations(representations);
    const isCompleted = await this.discovery.completeRepresentations(representations);
    const isMended = await allowForLeadingPictures(videoRepresentations(mpd, url), this.loader, isCompleted);
    const isCut = await this.fallback.readPeriods(videoRepresentations(mpd, url));
    return isCompleted || isMended || isCut ? new XMLSerializer().serializeToString(mpd) : text;
  }

  private async demux(run: Loaded[], signal: AbortSignal): Promise<Demuxed[]> {
    const [[{ init }]] = run;
    if (!init) return run.flatMap((loaded) => this.transportStreams.demux(...loaded));
    return demuxSegment(await this.decryption.clearPictures(await this.loader.loadClear(init, signal), run));
  }
}
