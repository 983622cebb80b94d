import type Hls from 'hls.js';
import type { Fragment, Level, Part } from 'hls.js';
import {
  asapScheduler,
  defer,
  EMPTY,
  forkJoin,
  map,
  merge,
  of,
  subscribeOn,
  switchMap,
  tap,
  type Observable,
} from 'rxjs';
import { concat } from '../../src/containers/bytes.js';
import { demuxSegment } from '../../src/containers/mp4/demux-segment.js';
import type { Demuxed } from '../../src/containers/types.js';
import { readSamples, type ReadSample } from '../../src/mse/sample-reader.js';
import type { EarlyVersions } from './early-versions.js';
import { on } from './events.js';
import { cipherOf, isAesEncrypted, load, type LoaderClass } from './loading.js';
import { Transmuxer } from './transmuxer.js';
import type { TsReader } from './ts-reader.js';

/** A segment, or one part of it in a low-latency stream. */
interface Piece {
  frag: Fragment;
  part: Part | null;
}

/** Pieces that began a stretch of loading: only there can the one before be missing. */
const KEPT_OPENINGS = 32;

/** Whether a piece is the last one again, or the one after it. */
function continues({ frag, part }: Piece, last?: Piece): boolean {
  if (last?.frag.level !== frag.level) return false;
  const segmentsOn = Number(frag.sn) - Number(last.frag.sn);
  if (!part?.index) return segmentsOn === 0 || segmentsOn === 1;
  return segmentsOn === 0 && !!last.part && [0, 1].includes(part.index - last.part.index);
}

/** The parts before a piece in its own segment or, if it opens that, the segment before. */
function piecesBefore({ frag, part }: Piece, { details }: Level): Piece[] {
  if (part?.index) {
    const parts =
      details?.partList?.filter(({ fragment, index }) => fragment.sn === frag.sn && index < part.index) ?? [];
    return parts.some(({ gap }) => gap) ? [] : parts.map((part) => ({ frag, part }));
  }
  const earlier = details?.fragments.find(({ sn }) => sn + 1 === frag.sn);
  return earlier?.cc === frag.cc && !earlier.gap ? [{ frag: earlier, part: null }] : [];
}

/** Loads the segment before one that hls.js has appended, for the pictures that refer back to it. */
export class EarlierSegments {
  /** Subscribe to this for as long as segments may be asked for. */
  readonly work$: Observable<unknown>;
  private openings: { piece: Piece; level: Level }[] = [];
  private last?: Piece;

  constructor(
    private readonly hls: Hls,
    private readonly Loader: LoaderClass,
    private readonly reader: TsReader,
    private readonly earlyVersions: EarlyVersions,
  ) {
    this.work$ = merge(
      on(hls, 'BUFFER_APPENDING').pipe(tap(({ frag, part }) => this.note({ frag, part }))),
      on(hls, 'MANIFEST_LOADING').pipe(tap(() => (this.openings = []))),
    );
  }

  /** The samples that come before the segment or part that was appended for a time, in the same rendition. */
  before(time: number): Observable<ReadSample[]> {
    // The call may come from within the append, before its event has reached us.
    return defer(() => this.loadBefore(time)).pipe(subscribeOn(asapScheduler));
  }

  private loadBefore(time: number): Observable<ReadSample[]> {
    const holdsTime = ({ start, duration }: Fragment | Part) => start <= time + 0.01 && time < start + duration;
    const opening = this.openings.findLast(({ piece }) => holdsTime(piece.part ?? piece.frag));
    const pieces = opening ? piecesBefore(opening.piece, opening.level) : [];
    if (!opening || !pieces.length) return EMPTY;

    const later = opening.piece.frag;
    return forkJoin(pieces.map((piece) => this.loadPiece(piece, later))).pipe(
      map((loaded) => readSamples(this.demux(concat(loaded), pieces[0].frag, later))),
      map((samples) => {
        const shift = this.earlyVersions.shiftOf(later);
        return samples.map((each) => ({
          ...each,
          presentationTime: each.presentationTime + shift,
          decodeTime: each.decodeTime + shift,
        }));
      }),
    );
  }

  private loadPiece({ frag, part }: Piece, later: Fragment): Observable<Uint8Array> {
    const { url, byteRange } = part ?? frag;
    const [rangeStart = 0, rangeEnd = 0] = byteRange;
    return load(this.hls, 'fragment', this.Loader, { url, frag, part, rangeStart, rangeEnd }).pipe(
      switchMap((bytes) => (isAesEncrypted(frag) ? this.decrypt(bytes, frag, later) : of(bytes))),
    );
  }

  private note(piece: Piece): void {
    const { last } = this;
    const { type, sn, level } = piece.frag;
    if (type !== 'main' || sn === 'initSegment') return;
    this.last = piece;
    if (continues(piece, last)) return;
    this.openings = [...this.openings.slice(1 - KEPT_OPENINGS), { piece, level: this.hls.levels[level] }];
  }

  private decrypt(bytes: Uint8Array, earlier: Fragment, later: Fragment): Observable<Uint8Array> {
    const { hls } = this;
    const decryptdata = earlier.decryptdata!;
    const known = decryptdata.key ?? (later.decryptdata?.uri === decryptdata.uri ? later.decryptdata.key : null);
    const context = { url: decryptdata.uri, frag: earlier, keyInfo: { decryptdata } };
    const key$ = known ? of(known) : load(hls, 'key', hls.config.loader, context);
    return cipherOf(earlier, key$).pipe(switchMap(({ decrypt }) => decrypt(bytes)));
  }

  private demux(bytes: Uint8Array, earlier: Fragment, later: Fragment): Demuxed[] {
    if (Transmuxer.isConverted(later)) return this.reader.read(bytes, earlier) ?? [];
    const init = earlier.initSegment?.data ?? later.initSegment?.data;
    return demuxSegment(init ? [init, bytes] : [bytes]);
  }
}
