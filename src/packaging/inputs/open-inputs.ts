import { demuxStream } from '../../containers/demux-stream.js';
import { openSeeker } from '../../containers/seeking/open-seeker.js';
import { SourceReader } from '../../containers/sources/source-reader.js';
import type { ByteSource, ContainerFormat, Demuxed, DemuxOptions, Edit, Tracks } from '../../containers/types.js';
import { DEFAULT_FRAME_RATE } from '../../containers/video-track.js';
import { checkLimit } from '../../limits.js';
import { misfit, named } from '../faults.js';
import type { InputFile, Notify, PictureTrack, SoundTrack, Subtitles } from '../types.js';
import { openAvcPictures } from './avc-pictures.js';
import { perSecond, showFrameRate } from './frame-rate.js';
import { languageInName } from './language.js';
import { openPictureTrack } from './picture-track.js';
import { openSoundTrack, UncarriedSound } from './sound-track.js';
import { opensSubtitles, toWebVtt } from './subtitles.js';
import { VvcPictures } from './vvc-pictures.js';

const MAX_SUBTITLE_BYTES = 1 << 24;

export interface InputOptions {
  /** Pictures a second of a raw stream that has no timing. */
  frameRate?: number;
  /** Whether the pictures are to be encrypted. */
  findsSliceData: boolean;
  notify: Notify;
}

/** The tracks of all the inputs, in the order in which they were given. */
export interface Inputs {
  pictures: PictureTrack[];
  sounds: SoundTrack[];
  subtitles: Subtitles[];
}

async function demux(source: ByteSource, options?: DemuxOptions) {
  // Sound that no browser plays is listed too, so that it can be refused by name.
  const all = { ...options, canPlayAudio: () => true };
  const { format, seeker } = await openSeeker(source, all, { needsVideo: false });
  return { format, batches: format === 'annex-b' ? demuxStream(source.read(0), all) : seeker.readFrom(-Infinity) };
}

async function firstTracks(batches: AsyncIterable<Demuxed[]>): Promise<Tracks> {
  for await (const batch of batches) for (const item of batch) if (item.kind === 'tracks') return item.tracks;
  return {};
}

async function readSubtitles({ name, source }: InputFile): Promise<Subtitles | undefined> {
  const reader = new SourceReader(source);
  try {
    if (!opensSubtitles(await reader.read(0, 256))) return undefined;
    checkLimit('The size of a subtitle file', (await source.size()) ?? 0, MAX_SUBTITLE_BYTES);
    const webVtt = toWebVtt(await reader.read(0, MAX_SUBTITLE_BYTES));
    return { source: name, language: languageInName(name), label: '', webVtt };
  } finally {
    await reader.close();
  }
}

/** A first edit only moves a track in time. Pictures that it cuts are still needed to decode the others. */
function checkEdits([first, ...others]: Edit[] = [], origin: number, notify: Notify): void {
  if (others.length) throw misfit('Its edit list has cuts, which cannot be packaged without encoding again');
  if (first && first.mediaStart > origin + 0.002) notify('The pictures that its edit list cuts at the start are kept');
}

/** Opens the picture of a file, and gives the time on its clock at which the sound goes with the first picture. */
async function openPicture(
  { name, source }: InputFile,
  format: ContainerFormat,
  tracks: Tracks,
  options: InputOptions,
) {
  const { frameRate, findsSliceData, notify } = options;
  if (!tracks.video) {
    if (format !== 'mp4' || !/^avc[13]$/.test(tracks.otherVideoCodec!))
      throw misfit(`Its video is ${tracks.otherVideoCodec}, and only VVC, or H.264 in MP4, can be packaged`);
    const pictures = await openAvcPictures(source, findsSliceData);
    const opened = await openPictureTrack(name, pictures, notify);
    checkEdits(pictures.edits, opened.origin, notify);
    return opened;
  }
  const pictures = new VvcPictures((await demux(source, { frameRate })).batches, findsSliceData, notify);
  const { track, origin } = await openPictureTrack(name, pictures, notify);
  if (!pictures.description) throw misfit('Its parameter sets cannot be read');
  if (frameRate && Math.abs(perSecond(track.frameRate) / frameRate - 1) > 1e-4)
    notify(`It has its own timing of ${showFrameRate(track.frameRate)} pictures a second, so --frame-rate is not used`);
  else if (!frameRate && format === 'annex-b' && !pictures.description.frameRate)
    notify(`It has no timing, so ${DEFAULT_FRAME_RATE} pictures a second are assumed. Give --frame-rate if not`);

  const { edits } = tracks.video;
  // A muxer that gets no times guesses the delay of reordering, and its edit would put the sound out by that much.
  if (pictures.hasMendedTimes && edits?.length === 1) return { track, origin: edits[0].start };
  checkEdits(edits, origin, notify);
  return { track, origin };
}

/** The default track comes first. */
async function openSounds({ name, source }: InputFile, tracks: Tracks, origin: number | undefined, notify: Notify) {
  const sounds: SoundTrack[] = [];
  const refused: UncarriedSound[] = [];
  for (const choice of tracks.audioChoices?.toSorted((a, b) => +b.isChosen - +a.isChosen) ?? []) {
    const { batches } = await demux(source, { audioTrackId: choice.id });
    const sound = await openSoundTrack(name, batches, choice, origin);
    if (!sound) notify('A sound track with no frames is left out');
    else if (sound instanceof UncarriedSound) refused.push(sound);
    else sounds.push(sound);
  }
  if (refused.length && !sounds.length) throw misfit(`${refused[0].cause}: use AAC, Opus, FLAC, MP3 or AC-3`);
  for (const { cause } of refused) notify(`${cause} in one track, which is left out`);
  return sounds;
}

/** Opens every track. Renditions often carry the same sound, so only that of the first with any is taken. */
export async function openInputs(files: readonly InputFile[], options: InputOptions): Promise<Inputs> {
  const inputs: Inputs = { pictures: [], sounds: [], subtitles: [] };
  let renditionWithSound: string | undefined;

  async function open(file: InputFile): Promise<void> {
    const notify = (message: string) => options.notify(`${file.name}: ${message}`);
    const subtitles = await readSubtitles(file);
    if (subtitles) return void inputs.subtitles.push(subtitles);
    const { format, batches } = await demux(file.source);
    const tracks = await firstTracks(batches);
    if (tracks.subtitles?.length) notify('The subtitles inside it are left out');
    if (!tracks.video && !tracks.otherVideoCodec) {
      // The clocks of the others start anywhere. Here 0 is where the priming ends.
      const sounds = await openSounds(file, tracks, format === 'mp4' || format === 'matroska' ? 0 : undefined, notify);
      if (!sounds.length) throw misfit('It has neither picture nor sound');
      return void inputs.sounds.push(...sounds);
    }
    const { track, origin } = await openPicture(file, format, tracks, { ...options, notify });
    inputs.pictures.push(track);
    if (!tracks.audioChoices?.length) return;
    if (renditionWithSound) return notify(`Its sound is left out, and that of ${renditionWithSound} is used`);
    const sounds = await openSounds(file, tracks, origin, notify);
    if (sounds.length) renditionWithSound = file.name;
    inputs.sounds.push(...sounds);
  }

  for (const file of files) {
    await open(file).catch((error) => {
      throw named(file.name, error);
    });
  }
  if (!inputs.pictures.length) throw misfit('There is no picture', files.map(({ name }) => name).join(', '));
  return inputs;
}
