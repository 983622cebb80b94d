import { EPSILON } from '../../mse/sample-group.js';
import { firstDecoding, underWay, type Backlog } from './backlog.js';
import { advance, shows, unreadFrom, withCuts } from './cursor.js';
import type { Allowance } from './messages.js';
import type { QueuedSample } from './pictures.js';
import { aheadBy, isField, isInSubLayers, type Playhead } from './playhead.js';
import { layersFor } from './select-layers.js';
import { shedLoad } from './shed-load.js';
import { withBacklog, type Rule, type State, type Turn } from './state.js';

/** Decoding runs at least this far ahead of the clock, in real time, to absorb the costly pictures that start a GOP. */
const LOOKAHEAD_SECONDS = 0.55;
const MIN_LOOKAHEAD_SECONDS = 0.25;
/** On the way to a target the decoder is given more, since it only sees from later pictures which ones it can skip. */
const MAX_CHUNKS_ON_APPROACH = 160;
const MIN_QUEUED_FRAMES = 3;
/**
 * A hard limit that also counts frames waiting for earlier ones. Only a stream that breaks its own limits reaches it.
 */
const MAX_QUEUED_FRAMES = 96;

/**
 * The time after which pictures need not be decoded yet. While the clock waits for a picture, later ones would delay
 * it.
 */
function horizonOf(playhead: Playhead): number {
  const { time, awaited, floor } = playhead;
  return awaited
    ? floor + awaited.duration
    : Math.max(aheadBy(LOOKAHEAD_SECONDS, playhead), time + MIN_LOOKAHEAD_SECONDS);
}

/** Whether another picture is needed, and there is room for it. */
function wantsMore(playhead: Playhead, backlog: Backlog, allowance: Allowance): boolean {
  const { unread, chunks } = backlog;
  const horizon = horizonOf(playhead);
  // The frame of a first field only comes with the second.
  if (chunks === 0 && firstDecoding(backlog) < horizon - EPSILON) return true;
  if (chunks >= (unread < playhead.floor + EPSILON ? MAX_CHUNKS_ON_APPROACH : allowance.chunks)) return false;
  if (unread > horizon && !playhead.awaited) return false;
  const pictures = underWay(backlog);
  const queued = pictures.filter(({ time }) => time < unread).length;
  if (queued > 0 && (unread > horizon || pictures.length >= MAX_QUEUED_FRAMES)) return false;
  return queued < Math.max(MIN_QUEUED_FRAMES, allowance.frames);
}

/** Sends the sample at the cursor to the decoder, with the layers to take from it and whether it is to be output. */
function readOne(state: State, { playhead, commands }: Turn): State {
  const { backlog, governor, start } = state;
  const cursor = { ...state.cursor!, index: state.cursor!.index + 1 };
  const { span } = cursor;
  const sample = span.group.samples[cursor.index - 1];
  const isLate = sample.time < playhead.floor - EPSILON || underWay(backlog).length >= MAX_QUEUED_FRAMES;
  const read: QueuedSample = {
    sample,
    span,
    isWanted: shows(cursor, sample) && isInSubLayers(sample, playhead.selection),
    dropReason: isLate ? 'late' : undefined,
    layers: layersFor(span.group, playhead, governor),
  };
  const { queued, debt } = shedLoad(read, state.debt, playhead, governor);
  commands.push({ type: 'decode', start, queued });

  const sent = backlog.sent + 1;
  const owed =
    queued.isWanted && !queued.dropReason ? [{ sample, queued, settledAt: sent + Number(isField(sample)) }] : [];
  const pictureSize = (sample.kind?.width ?? 0) * (sample.kind?.height ?? 0);
  const mayBeInexact = state.mayBeInexact || queued.mayOmitDetail;
  return withBacklog(
    { ...state, cursor, debt, pictureSize, mayBeInexact },
    { sent, chunks: backlog.chunks + 1, decoding: [...backlog.decoding, ...owed] },
  );
}

/** Walks the store in decoding order, across groups, switches and gaps, as far as there is room. */
export const readSamples: Rule = (state, turn) => {
  const { playhead, allowance } = turn;
  while (state.cursor) {
    const cursor = advance(state.cursor, state.store, playhead.floor, horizonOf(playhead));
    const unread = unreadFrom(cursor);
    if (cursor !== state.cursor || unread !== state.backlog.unread)
      state = withBacklog({ ...state, cursor }, { unread });
    if (unread === Infinity || !wantsMore(playhead, state.backlog, allowance)) break;
    state = readOne(state, turn);
  }
  return state;
};

/** Takes account of an append that may have overwritten part of the span that is being read. */
export function noteCut(state: State): State {
  const cursor = state.cursor && withCuts(state.cursor, state.store);
  if (!cursor || cursor.until >= state.cursor!.until) return state;
  return withBacklog({ ...state, cursor }, { cut: { span: cursor.span, time: cursor.until } });
}
