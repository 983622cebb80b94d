// What Shaka needs so that its own code finds the captions and ID3 tags of a VVC stream.
import { revealSeiToShaka } from '../../src/compat/shaka-sei.js';
import { DetectingDemuxer } from '../../src/containers/demux-stream.js';
import { clearInit } from '../../src/containers/encryption/clear-init.js';
import { editVariants } from '../../src/containers/manifests/hls-edits.js';
import {
  readMasterPlaylist,
  readMediaPlaylist,
  startSegmentOf,
  type Variant,
} from '../../src/containers/manifests/hls.js';
import { ID3_SCHEME } from '../../src/containers/mp4/event-message.js';
import { hasVvc } from '../../src/mse/codecs.js';
import { captionsOf, channelOf, findCcData } from '../../src/text/caption-data.js';
import type { SegmentLoader } from './segment-loader.js';

/** The part of a stream in Shaka's manifest that says what it looks for in the segments. */
export interface ShakaStream {
  codecs: string;
  closedCaptions: Map<string, string> | null;
  emsgSchemeIdUris: string[] | null;
}

/** The caption channels in the segment of a media playlist that a player would start near. */
async function findChannels(url: string, loader: SegmentLoader): Promise<string[]> {
  const segment = startSegmentOf(readMediaPlaylist(await loader.loadText(url), url))!;
  const channels: string[] = [];
  const demuxer = new DetectingDemuxer((item) => {
    if (item.kind === 'video')
      channels.push(...captionsOf(item.sample.nalUnits).flatMap((pair) => channelOf(pair) ?? []));
  });
  const parts = segment.init ? [segment.init, segment] : [segment];
  for (const bytes of await Promise.all(parts.map((part) => loader.loadClear(part)))) demuxer.push(clearInit(bytes));
  demuxer.end();
  return [...new Set(channels)].sort();
}

/**
 * If a master playlist does not declare captions, Shaka probes a segment for them. It finds no video track in VVC, and
 * then treats the variant as audio-only or empty. So we probe instead, if given a loader, and declare what we find.
 */
export async function declareCaptions(text: string, url: string, loader?: SegmentLoader): Promise<string> {
  // Shaka gives the captions of any group to the variants that name none.
  if (!text.includes('#EXT-X-STREAM-INF') || text.includes('TYPE=CLOSED-CAPTIONS')) return text;
  const { variants } = readMasterPlaylist(text, url);
  const isOpen = (variant?: Variant) => hasVvc(variant?.codecs) && !variant?.declaresCaptions;
  const variant = variants.find(isOpen);
  if (!variant) return text;
  const channels = loader ? await findChannels(variant.url, loader).catch(() => []) : [];
  const tags = channels.map(
    (id) => `\n#EXT-X-MEDIA:TYPE=CLOSED-CAPTIONS,GROUP-ID="cc",NAME="${id}",INSTREAM-ID="${id}"`,
  );
  const group = channels.length ? '"cc"' : 'NONE';
  return (
    editVariants(text, (list, i) => (isOpen(variants[i]) ? `CLOSED-CAPTIONS=${group},${list}` : list)) + tags.join('')
  );
}

/** Readies a segment of MP4, in place, and its stream. `isConverted` says that it came as MPEG-TS. */
export function revealText(segment: Uint8Array, stream: ShakaStream, isConverted: boolean): void {
  if (isConverted) stream.emsgSchemeIdUris ??= [ID3_SCHEME];
  if (!stream.closedCaptions?.size || !hasVvc(stream.codecs)) return;
  for (const position of findCcData(segment)) revealSeiToShaka(segment, position);
}
