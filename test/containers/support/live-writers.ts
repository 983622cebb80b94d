import { concat } from '../../../src/containers/bytes.js';
import { Remuxer } from '../../../src/containers/remuxer.js';
import type { AudioSample, AudioTrack, VideoSample } from '../../../src/containers/types.js';
import { flvHeader, flvPicture, flvTag } from './flv.js';
import { annexB, pes, VIDEO_PID, vvcTables } from './transport-stream.js';

export const LIVE_FORMATS = ['mpeg-ts', 'flv', 'mp4', 'annex-b'] as const;
export type LiveFormat = (typeof LIVE_FORMATS)[number];

export interface LiveWriter {
  /** What a viewer must be sent first. */
  header: Uint8Array;
  write(picture: VideoSample, sounds?: AudioSample[]): Uint8Array;
}

const NOTHING = new Uint8Array();
const PICTURES_BETWEEN_TABLES = 10;

function mp4Writer(audio?: AudioTrack): LiveWriter {
  const remuxer = new Remuxer();
  remuxer.push({ kind: 'tracks', tracks: { video: { codec: 'vvi1', width: 640, height: 360 }, audio } });
  const take = (sample: VideoSample, sounds: AudioSample[] = []) => {
    remuxer.push({ kind: 'video', sample });
    for (const sample of sounds) remuxer.push({ kind: 'audio', sample });
    return remuxer.take()!;
  };
  const header = take({ nalUnits: [], presentationTime: 0, decodeTime: 0, duration: 0 }).init!;
  return { header, write: (picture, sounds) => take(picture, sounds).media };
}

/** Writes a stream a picture at a time. Only FLV and MP4 take sound, which is AAC. */
export function liveWriter(format: LiveFormat, audio?: AudioTrack): LiveWriter {
  if (format === 'mp4') return mp4Writer(audio);
  if (format === 'annex-b') return { header: NOTHING, write: ({ nalUnits }) => annexB(nalUnits) };
  if (format === 'flv') {
    const sound = ({ presentationTime, data }: AudioSample) => flvTag(8, presentationTime, [0xaf, 1], data);
    return {
      header: concat([flvHeader(!!audio), audio ? flvTag(8, 0, [0xaf, 0], audio.config!) : NOTHING]),
      write: (picture, sounds = []) => concat([flvPicture(picture), ...sounds.map(sound)]),
    };
  }
  let count = 0;
  return {
    header: NOTHING,
    write: ({ nalUnits, presentationTime, decodeTime }) =>
      concat([
        count++ % PICTURES_BETWEEN_TABLES ? NOTHING : vvcTables,
        pes(VIDEO_PID, annexB(nalUnits), presentationTime, decodeTime),
      ]),
  };
}
