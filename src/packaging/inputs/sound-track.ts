import { audioFormatName } from '../../containers/audio/track.js';
import type { AudioChoice, AudioSample, AudioTrack, Demuxed } from '../../containers/types.js';
import { misfit, naming, showTime } from '../faults.js';
import { Lookahead } from '../lookahead.js';
import type { Sample, SoundTrack } from '../types.js';
import { languageInName, languageTag } from './language.js';

/** The formats that MP4 carries and players take. */
const CARRIED = /^(mp4a\.40\.\d+|mp3|ac-3|ec-3|opus|flac)$/;
/** Sound from up to this many seconds before the first picture is kept, to prime the decoder. */
const PRE_ROLL = 0.1;
/** Opus converges within this many seconds. */
const OPUS_PRE_ROLL = 0.08;

type Frame = AudioSample & { track: AudioTrack };

/** A sound track in a format that cannot be packaged. */
export class UncarriedSound {
  readonly cause: string;

  constructor({ codec }: Pick<AudioTrack, 'codec'>) {
    const name = audioFormatName(codec) ?? codec;
    this.cause = `Its sound is ${name}${CARRIED.test(codec) ? ' in a form that cannot be packaged' : ''}`;
  }
}

async function* framesOf(batches: AsyncIterable<Demuxed[]>): AsyncGenerator<Frame> {
  let track: AudioTrack | undefined;
  for await (const batch of batches) {
    for (const item of batch) {
      if (item.kind === 'damage') throw item.error;
      if (item.kind === 'tracks') track = item.tracks.audio;
      if (item.kind === 'audio' && track) yield { ...item.sample, track };
    }
  }
}

/** MP3 goes by its objectTypeIndication. */
const codecOf = ({ codec, sampleRate }: AudioTrack) =>
  codec === 'mp3' ? (sampleRate < 32_000 ? 'mp4a.69' : 'mp4a.6B') : codec;

function rollDistanceOf({ track: { codec }, duration }: Frame): number | undefined {
  if (codec === 'opus') return -Math.ceil(OPUS_PRE_ROLL / (duration || OPUS_PRE_ROLL));
  return codec.startsWith('mp4a') ? -1 : undefined;
}

/**
 * Times a sound track. `origin` is the time of its container that becomes 0; by default, that of its first frame.
 * Gives nothing for a track without frames.
 */
export async function openSoundTrack(
  source: string,
  batches: AsyncIterable<Demuxed[]>,
  choice: AudioChoice,
  origin?: number,
): Promise<SoundTrack | UncarriedSound | undefined> {
  const frames = framesOf(batches);
  const ahead = new Lookahead(frames, 2);
  const zero = origin ?? (await ahead.peek())?.presentationTime ?? 0;
  while (((await ahead.peek())?.presentationTime ?? Infinity) < zero - PRE_ROLL) ahead.items.shift();
  const first = await ahead.peek();
  if (!first) return CARRIED.test(choice.codec) ? undefined : new UncarriedSound(choice);
  const { track } = first;
  const { sampleEntry, channels, sampleRate: timescale } = track;
  if (!CARRIED.test(track.codec) || !sampleEntry.length) {
    await frames.return(undefined);
    return new UncarriedSound(track);
  }
  if (track.edits && track.edits.length > 1) throw misfit('The edit list of its sound has cuts');
  const leadIn = Math.max(Math.round((zero - first.presentationTime) * timescale), 0);
  const ticks = ({ presentationTime }: Frame) => Math.round((presentationTime - zero) * timescale) + leadIn;
  const rollDistance = rollDistanceOf(first);

  async function* samples(): AsyncGenerator<Sample> {
    let decodeTime = ticks(first!);
    for (let frame; (frame = await ahead.peek()); ahead.items.shift()) {
      if (frame.track !== track && Buffer.compare(frame.track.sampleEntry, sampleEntry))
        throw misfit(`The format of its sound changes at ${showTime(frame.presentationTime - zero)}`);
      const length = Math.round(frame.duration * timescale);
      // Frames follow each other without a gap, unless their times say otherwise by more than rounding can.
      if (ticks(frame) < decodeTime - length) continue;
      const room = ahead.items[1] ? ticks(ahead.items[1]) - decodeTime : length;
      const duration = room > 1.5 * length ? room : length;
      if (!(duration < 2 ** 31)) throw misfit('The frames of its sound are too far apart in time');
      yield { data: frame.data, decodeTime, duration, compositionOffset: 0, sapType: 1, rollDistance };
      decodeTime += duration;
    }
  }
  const language = languageTag(choice.language) || languageInName(source);
  const listing = { language, languageCode: choice.language, label: choice.label };
  const format = { codec: codecOf(track), sampleEntry, channels, timescale, leadIn };
  return { kind: 'audio', source, ...listing, ...format, samples: naming(source, samples()) };
}
