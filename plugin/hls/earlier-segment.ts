import type Hls from 'hls.js';
import type { BufferAppendingData, Fragment, Level, Part } from 'hls.js';
import {
  asapScheduler,
  defer,
  EMPTY,
  expand,
  forkJoin,
  map,
  merge,
  of,
  skip,
  subscribeOn,
  switchMap,
  takeLast,
  tap,
  type Observable,
} from 'rxjs';
import { demuxSegment } from '../../src/containers/mp4/demux-segment.js';
import type { Demuxed } from '../../src/containers/types.js';
import { MAX_EARLIER_SEGMENTS, reachBack, type ReferenceRequest } from '../../src/mse/reference-request.js';
import { readSamples, type ReadSample } from '../../src/mse/sample-reader.js';
import { indexBefore } from '../adapter/programme.js';
import { picturesOf } from './appended-pictures.js';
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

type Loaded = Piece & { bytes: Uint8Array };

/** A piece that began a stretch of loading, and when its first picture is decoded. */
interface Opening {
  piece: Piece;
  level: Level;
  decodeTime: number;
}

const ROUNDING = 0.01;
/** Only at an opening can the piece before be missing. */
const KEPT_OPENINGS = 32;

/** Whether a piece is the last one again, or the one after it. */
function continues({ frag, part }: Piece, last?: Piece): boolean {
  if (last?.frag.level !== frag.level || last.frag.cc !== frag.cc) return false;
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
  const fragments = details?.fragments.filter(({ sn }) => sn < Number(frag.sn)) ?? [];
  const listed = [...fragments, frag].map(({ url, cc }) => ({ url, timeline: cc }));
  const earlier = fragments[indexBefore(listed, fragments.length)];
  // hls.js also takes a segment for a gap when what it holds lies elsewhere than the playlist says.
  return earlier && !earlier.tagList.some(([tag]) => tag === 'GAP') ? [{ frag: earlier, part: null }] : [];
}

/** Loads the segments before one that hls.js has appended, for the pictures that refer back to it. */
export class EarlierSegments {
  /** Subscribe to this for as long as segments may be asked for. */
  readonly work$: Observable<unknown>;
  private openings: Opening[] = [];
  private last?: Piece;

  constructor(
    private readonly hls: Hls,
    private readonly Loader: LoaderClass,
    private readonly reader: TsReader,
    private readonly earlyVersions: EarlyVersions,
  ) {
    this.work$ = merge(
      on(hls, 'BUFFER_APPENDING').pipe(tap((data) => this.note(data))),
      on(hls, 'MANIFEST_LOADING').pipe(tap(() => (this.openings = []))),
    );
  }

  /** The samples that come before the segment or part that was appended for a group, in the same rendition. */
  before(request: ReferenceRequest): Observable<ReadSample[]> {
    // The call may come from within the append, before its event has reached us.
    return defer(() => this.loadBefore(request)).pipe(subscribeOn(asapScheduler));
  }

  /** The opening from which loading ran on to a decode time. */
  private openingAt(decodeTime: number): Opening | undefined {
    const earlier = this.openings.filter((opening) => opening.decodeTime < decodeTime + ROUNDING);
    return earlier.sort((a, b) => a.decodeTime - b.decodeTime).at(-1);
  }

  private loadBefore(request: ReferenceRequest): Observable<ReadSample[]> {
    const opening = this.openingAt(request.decodeTime);
    if (!opening) return EMPTY;
    const later = opening.piece.frag;
    return of({ run: [] as Loaded[], samples: [] as ReadSample[] }).pipe(
      expand(({ run, samples }) => {
        if (reachBack(samples, request) || run.length >= MAX_EARLIER_SEGMENTS) return EMPTY;
        const loads = piecesBefore(run[0] ?? opening.piece, opening.level).map((piece) =>
          this.loadPiece(piece, later).pipe(map((bytes) => ({ ...piece, bytes }))),
        );
        return forkJoin(loads).pipe(
          map((loaded) => [...loaded, ...run]),
          map((longer) => ({ run: longer, samples: this.read(longer, later) })),
        );
      }),
      skip(1),
      takeLast(1),
      map(({ samples }) => samples),
    );
  }

  private read(run: Loaded[], later: Fragment): ReadSample[] {
    const shift = this.earlyVersions.shiftOf(later);
    return readSamples(this.demux(run, later)).map((each) => ({
      ...each,
      presentationTime: each.presentationTime + shift,
      decodeTime: each.decodeTime + shift,
    }));
  }

  private loadPiece({ frag, part }: Piece, later: Fragment): Observable<Uint8Array> {
    const { url, byteRange } = part ?? frag;
    const [rangeStart = 0, rangeEnd = 0] = byteRange;
    return load(this.hls, 'fragment', this.Loader, { url, frag, part, rangeStart, rangeEnd }).pipe(
      switchMap((bytes) => (isAesEncrypted(frag) ? this.decrypt(bytes, frag, later) : of(bytes))),
    );
  }

  private note(data: BufferAppendingData): void {
    const [piece, { last }] = [{ frag: data.frag, part: data.part }, this];
    const { type, sn, level } = piece.frag;
    if (type !== 'main' || data.type === 'audio' || sn === 'initSegment') return;
    this.last = piece;
    if (continues(piece, last)) return;
    const [{ decodeTime = (piece.part ?? piece.frag).start } = {}] = picturesOf(data);
    this.openings = [...this.openings.slice(1 - KEPT_OPENINGS), { piece, level: this.hls.levels[level], decodeTime }];
  }

  private decrypt(bytes: Uint8Array, earlier: Fragment, later: Fragment): Observable<Uint8Array> {
    const { hls } = this;
    const decryptdata = earlier.decryptdata!;
    const known = decryptdata.key ?? (later.decryptdata?.uri === decryptdata.uri ? later.decryptdata.key : null);
    const context = { url: decryptdata.uri, frag: earlier, keyInfo: { decryptdata } };
    const key$ = known ? of(known) : load(hls, 'key', hls.config.loader, context);
    return cipherOf(earlier, key$).pipe(switchMap(({ decrypt }) => decrypt(bytes)));
  }

  private demux(run: Loaded[], later: Fragment): Demuxed[] {
    if (Transmuxer.isConverted(later))
      return run.flatMap(({ bytes, frag, part }) => this.reader.read(bytes, frag, part) ?? []);
    const init = run[0].frag.initSegment?.data ?? later.initSegment?.data;
    return demuxSegment([...(init ? [init] : []), ...run.map(({ bytes }) => bytes)]);
  }
}
