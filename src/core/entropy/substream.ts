// slice_data(), as substreams that different threads can parse: a slice's part of a tile or, under wavefronts, one CTU
// row of that. Parsing can stop after any CTU and go on later on another thread, so no thread ever waits in here.

import { ctuByAddress, enterCtu, picture } from '../context';
import { Fault } from '../job/fault';
import { Slice } from '../job/slice';
import { Arena } from '../memory/arena';
import {
  attachEngine,
  CabacState,
  decodeSubstreamEnd,
  engineFault,
  nextWholeByte,
  resumeEngine,
  startEngine,
  suspendEngine,
} from './cabac';
import { parseCodingTrees } from './coding-tree';
import { CONTEXT_SET_BYTES, initialiseContexts } from './contexts';
import { parseFilterParameters } from './filter-syntax';
import { PALETTE_PREDICTORS_BYTES, usePalettePredictors } from './palette-entries';
import { previousQpY, resumeQpPrediction } from './quantisation-group';
import { writeRecordsTo } from './record-arena';
import { useRiceStatistics } from './rice-coding';

export const SUBSTREAM_HEADER_BYTES = 128;
/** What a wavefront row takes over from the one above. */
const INHERITED_BYTES = CONTEXT_SET_BYTES + PALETTE_PREDICTORS_BYTES;
export const SUBSTREAM_BYTES = (SUBSTREAM_HEADER_BYTES + INHERITED_BYTES + 63) & ~63;

/** A run of CTUs with its own start in the slice's data. Those of a picture lie one after the other in memory. */
@unmanaged
export class Substream extends CabacState {
  slice: Slice;
  /** Its first CTU's index in CtbAddrInCurrSlice. */
  firstCtu: i32;
  ctuCount: i32;
  parsedCtus: i32;
  /** Its first byte. Without entry points, that is 0 until the substream before has been parsed. */
  start: usize;
  /** It is a wavefront row under the substream before it. */
  followsRowAbove: bool;
  isLastOfSlice: bool;
  isRunning: bool;
  previousQpY: i32;
  /** StatCoeff, a byte for each component. */
  riceStatistics: u32;

  @inline
  get records(): Arena {
    return changetype<Arena>(changetype<usize>(this) + ((offsetof<Substream>() + 3) & ~3));
  }

  @inline
  get contexts(): usize {
    return changetype<usize>(this) + SUBSTREAM_HEADER_BYTES;
  }

  @inline
  get palettePredictors(): usize {
    return this.contexts + CONTEXT_SET_BYTES;
  }

  @inline
  get following(): Substream {
    return changetype<Substream>(changetype<usize>(this) + SUBSTREAM_BYTES);
  }

  /** The raster address of the CTU that is parsed next. */
  @inline
  get nextCtuAddress(): i32 {
    return this.slice.CtbAddrInCurrSlice[this.firstCtu + this.parsedCtus];
  }

  /** Whether there is a next CTU, and all that it depends on is parsed. */
  get canGoOn(): bool {
    if (this.parsedCtus == this.ctuCount) return false;
    if (!atomic.load<usize>(changetype<usize>(this), offsetof<Substream>('start'))) return false;
    if (!this.followsRowAbove) return true;
    return (
      atomic.load<i32>(changetype<usize>(this) - SUBSTREAM_BYTES, offsetof<Substream>('parsedCtus')) > this.parsedCtus
    );
  }
}

function begin(substream: Substream): void {
  const slice = substream.slice;
  if (!substream.followsRowAbove) {
    initialiseContexts(substream.contexts, slice.initType, slice.SliceQpY);
    memory.fill(substream.palettePredictors, 0, PALETTE_PREDICTORS_BYTES);
  }
  substream.previousQpY = slice.SliceQpY;
  startEngine(substream.start);
}

/** Checks the end of a substream, and tells the next where it starts if no entry point has. */
function finish(substream: Substream): Fault {
  if (!decodeSubstreamEnd()) return Fault.MisplacedEnd;
  if (substream.isLastOfSlice) return Fault.None;
  const next = substream.following;
  if (!next.start) atomic.store<usize>(changetype<usize>(next), nextWholeByte(), offsetof<Substream>('start'));
  return next.start < nextWholeByte() ? Fault.MisplacedEnd : Fault.None;
}

/** Parses a substream that `canGoOn`, to the end of its current CTU row or as far as the row above allows. */
export function parseSubstream(substream: Substream): Fault {
  attachEngine(substream.contexts, substream.slice.data.at(substream.slice.dataLength));
  writeRecordsTo(substream.records);
  usePalettePredictors(substream.palettePredictors);
  useRiceStatistics(changetype<usize>(substream) + offsetof<Substream>('riceStatistics'), substream.parsedCtus == 0);
  if (substream.parsedCtus == 0) begin(substream);
  else resumeEngine(substream);
  resumeQpPrediction(substream.previousQpY);

  const rowEnd = (substream.nextCtuAddress / picture.PicWidthInCtbsY + 1) * picture.PicWidthInCtbsY;
  do {
    enterCtu(ctuByAddress(substream.nextCtuAddress));
    parseFilterParameters();
    parseCodingTrees();
    let fault = engineFault();
    if (!fault && substream.parsedCtus + 1 == substream.ctuCount) fault = finish(substream);
    if (fault) return fault;
    if (substream.parsedCtus == 0 && !substream.isLastOfSlice && substream.following.followsRowAbove) {
      memory.copy(substream.following.contexts, substream.contexts, INHERITED_BYTES);
    }
    atomic.add<i32>(changetype<usize>(substream), 1, offsetof<Substream>('parsedCtus'));
  } while (substream.canGoOn && substream.nextCtuAddress < rowEnd);

  suspendEngine(substream);
  substream.previousQpY = previousQpY;
  return Fault.None;
}
