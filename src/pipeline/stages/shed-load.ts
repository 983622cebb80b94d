import { map, scan, withLatestFrom, type MonoTypeOperatorFunction } from 'rxjs';
import type { PlaybackContext } from '../context.js';
import { structureOf } from '../group-structure.js';
import type { CodedPicture } from '../pictures.js';
import { keepsEveryPicture } from '../playhead.js';
import { thinningOf } from './select-layers.js';

/**
 * Decides on one picture. At a thinning of 1.25 all pictures of depth 0 go, and every fourth of depth 1: `debt` is the
 * part of a picture that is owed from one to the next, which spreads them evenly.
 */
export function shed(debt: number, depth: number, thinning: number): { debt: number; isShed: boolean } {
  const share = Math.min(Math.max(thinning - depth, 0), 1);
  const isShed = share > 0 && debt + share >= 1;
  return { debt: debt + share - Number(isShed), isShed };
}

/** Marks what a slow machine leaves out. The decoder still decodes any picture that another refers to. */
export function shedLoad({
  playhead$,
  economies$,
}: Pick<PlaybackContext, 'playhead$' | 'economies$'>): MonoTypeOperatorFunction<CodedPicture> {
  return (pictures$) =>
    pictures$.pipe(
      withLatestFrom(playhead$, economies$),
      scan(
        (before, [picture, playhead, economies]) => {
          const { group } = picture.span;
          const thinning = picture.isWanted ? thinningOf(group, playhead, economies) : 0;
          const { debt, isShed } = shed(before.debt, thinning && structureOf(group).depthOf(picture.sample), thinning);
          const omitsFilmGrain = economies.omitsFilmGrain && !keepsEveryPicture(playhead.selection);
          return {
            debt,
            picture: { ...picture, omitsFilmGrain, dropReason: isShed ? ('shed' as const) : picture.dropReason },
          };
        },
        { debt: 0 } as { debt: number; picture?: CodedPicture },
      ),
      map(({ picture }) => picture!),
    );
}
