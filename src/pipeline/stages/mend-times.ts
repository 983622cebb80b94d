import { defer, map, type OperatorFunction } from 'rxjs';
import { Timeline } from '../../containers/timeline/timeline.js';
import type { Demuxed } from '../../containers/types.js';
import { VvcError } from '../../errors.js';
import { faultOf, type DemuxedRequest } from './demux.js';

export type TimedRequest = Exclude<DemuxedRequest, { kind: 'samples' }>;

/**
 * Has the timeline repair the container's timestamps. Samples that are appended directly have been repaired already.
 */
export function mendTimes(): OperatorFunction<DemuxedRequest, TimedRequest> {
  return (requests$) =>
    defer(() => {
      const mended: Demuxed[] = [];
      const timeline = new Timeline((item) => mended.push(item), { isSegmented: true });
      return requests$.pipe(
        map((request): TimedRequest => {
          if (request.kind === 'samples') return { kind: 'read', items: request.items, faults: [], midSegment: false };
          if (request.kind === 'abort') timeline.reset();
          if (request.kind !== 'read') return request;
          let { faults, isBroken } = request;
          try {
            request.items.forEach(timeline.push);
            if (!isBroken && !request.midSegment) timeline.flush();
          } catch (error) {
            if (!(error instanceof VvcError)) throw error;
            [faults, isBroken] = [[...faults, faultOf('error', error)], true];
          }
          if (isBroken) timeline.reset();
          return { ...request, faults, items: mended.splice(0) };
        }),
      );
    });
}
