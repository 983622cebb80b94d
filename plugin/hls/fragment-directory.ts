import type Hls from 'hls.js';
import type { BufferAppendingData, Fragment, Level, Part } from 'hls.js';
import { merge, tap, type Observable } from 'rxjs';
import type { Segment } from '../../src/containers/manifests/resource.js';
import type { ReferenceRequest } from '../../src/mse/reference-request.js';
import type { Directory } from '../adapter/earlier-segments.js';
import { indexBefore } from '../adapter/programme.js';
import { picturesOf } from './appended-pictures.js';
import { on } from './events.js';
import { isAesEncrypted, type HlsResource } from './loading.js';
import { sampleEncryptionOf } from './sample-keys.js';

/** A segment, or one part of it in a low-latency stream. */
interface Piece {
  frag: Fragment;
  part: Part | null;
}

/** A piece that started a run of consecutive loads, and the decode time of its first picture. */
interface Opening extends Piece {
  level: Level;
  decodeTime: number;
}

/** A piece that comes before an opening, found by stepping back from it. */
export interface EarlierPiece extends Segment, Piece {
  opening: Opening;
}

const ROUNDING = 0.01;
/** Only openings are kept, because any other piece has its predecessor in the buffer. */
const KEPT_OPENINGS = 32;

/** Whether a piece is the last one again, or the one after it. */
function continues({ frag, part }: Piece, last?: Piece): boolean {
  if (last?.frag.level !== frag.level || last.frag.cc !== frag.cc) return false;
  const segmentsOn = Number(frag.sn) - Number(last.frag.sn);
  if (!part?.index) return segmentsOn === 0 || segmentsOn === 1;
  return segmentsOn === 0 && !!last.part && [0, 1].includes(part.index - last.part.index);
}

/** The part before a piece in its own segment or, if it opens that, the segment before. */
function pieceBefore({ frag, part }: Piece, { details }: Level): Piece | undefined {
  if (part?.index) {
    const earlier = details?.partList?.find(
      ({ fragment, index }) => fragment.sn === frag.sn && index === part.index - 1,
    );
    return earlier && !earlier.gap ? { frag, part: earlier } : undefined;
  }
  const fragments = details?.fragments.filter(({ sn }) => sn < Number(frag.sn)) ?? [];
  const listed = [...fragments, frag].map(({ url, cc }) => ({ url, timeline: cc }));
  const earlier = fragments[indexBefore(listed, fragments.length)];
  // Check the tag itself: hls.js also marks a segment as a gap if its timestamps differ from the playlist's.
  return earlier && !earlier.tagList.some(([tag]) => tag === 'GAP') ? { frag: earlier, part: null } : undefined;
}

function keyOf(frag: Fragment, later: Fragment): (Segment['key'] & HlsResource) | undefined {
  if (!isAesEncrypted(frag)) return undefined;
  const { uri: url, iv, key } = frag.decryptdata!;
  return { url, iv: iv!, frag, known: key ?? (later.decryptdata?.uri === url ? later.decryptdata.key : null) };
}

function stepBack(from: Piece, opening: Opening): EarlierPiece | undefined {
  const piece = pieceBefore(from, opening.level);
  if (!piece) return undefined;
  const { url, byteRange } = piece.part ?? piece.frag;
  const [offset = 0, end] = byteRange;
  const range = end ? { offset, length: end - offset } : undefined;
  return { ...piece, url, range, key: keyOf(piece.frag, opening.frag), ...sampleEncryptionOf(piece.frag), opening };
}

/** Knows from hls.js's own playlists, which have parts and delta updates merged in, what comes before an append. */
export class FragmentDirectory implements Directory<EarlierPiece> {
  readonly isCertain = true;
  /** Subscribe to this for as long as segments may be asked for. */
  readonly work$: Observable<unknown>;
  private openings: Opening[] = [];
  private last?: Piece;

  constructor(private readonly hls: Hls) {
    this.work$ = merge(
      on(hls, 'BUFFER_APPENDING').pipe(tap((data) => this.note(data))),
      on(hls, 'MANIFEST_LOADING').pipe(tap(() => (this.openings = []))),
    );
  }

  /** The piece just before the run of loads that includes the requested group. */
  async candidates({ decodeTime }: ReferenceRequest): Promise<EarlierPiece[]> {
    // The call may come from within the append, before its event has reached us.
    await Promise.resolve();
    const earlier = this.openings.filter((opening) => opening.decodeTime < decodeTime + ROUNDING);
    const opening = earlier.sort((a, b) => a.decodeTime - b.decodeTime).at(-1);
    const piece = opening && stepBack(opening, opening);
    return piece ? [piece] : [];
  }

  async before(piece: EarlierPiece): Promise<EarlierPiece | undefined> {
    return stepBack(piece, piece.opening);
  }

  private note(data: BufferAppendingData): void {
    const [piece, { last }] = [{ frag: data.frag, part: data.part }, this];
    const { type, sn, level } = piece.frag;
    if (type !== 'main' || data.type === 'audio' || sn === 'initSegment') return;
    this.last = piece;
    if (continues(piece, last)) return;
    const [{ decodeTime = (piece.part ?? piece.frag).start } = {}] = picturesOf(data);
    this.openings = [
      ...this.openings.slice(1 - KEPT_OPENINGS),
      { ...piece, level: this.hls.levels[level], decodeTime },
    ];
  }
}
