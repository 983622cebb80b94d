import { Subject } from 'rxjs';
import { describe, expect, test, vi } from 'vitest';
import { commonSystemHeader } from '../../src/containers/encryption/common-system.js';
import { withVvcNamed } from '../../src/containers/encryption/clear-init.js';
import { bytesOfHex } from '../../src/containers/encryption/hex.js';
import { box } from '../../src/containers/mp4/box-writer.js';
import { Box } from '../../src/containers/mp4/boxes.js';
import { videoOf } from '../../src/containers/video-track.js';
import type { AppendContent, StoreRequest } from '../../src/mse/store-protocol.js';
import { decrypt, type KeySupply } from '../../src/pipeline/stages/decrypt.js';
import { demux } from '../../src/pipeline/stages/demux.js';
import { demux as demuxFile, join, media, realWorld, slicesOf } from '../containers/support/demux.js';
import { PICTURE_KEY } from '../packaging/support.js';

const [init, first, second] = ['init.mp4', '1.m4s', '2.m4s'].map((name) =>
  realWorld(`encrypted/cenc-dash/video-${name}`),
);
const clearSlices = slicesOf(demuxFile(join(media('closed-ts/180p-0.ts'), media('closed-ts/180p-1.ts'))).video);
const rightKey: KeySupply['keyOf'] = async () => bytesOfHex(PICTURE_KEY[1]);

function startStages(keyOf = rightKey) {
  const requests$ = new Subject<StoreRequest>();
  const [reads, announce] = [[] as AppendContent[], vi.fn()];
  requests$.pipe(decrypt({ keyOf, announce }), demux()).subscribe((it) => it.kind === 'read' && reads.push(it));
  async function append(bytes: Uint8Array): Promise<AppendContent> {
    const count = reads.length;
    requests$.next({ kind: 'bytes', bytes: new Uint8Array(bytes), playableAudio: [] });
    await vi.waitUntil(() => reads.length > count, { interval: 1, timeout: 10_000 });
    return reads[count];
  }
  const slices = () => slicesOf(videoOf(reads.flatMap(({ items }) => items)));
  return { append, abort: () => requests$.next({ kind: 'abort' }), slices, reads, announce };
}

describe('appends under Common Encryption', () => {
  test.each([
    ['as they are', init],
    ['as video.js gets them', withVvcNamed(init)],
  ])('give the clear pictures, cut anywhere, %s', async (_, header) => {
    const { append, slices, reads } = startStages();
    const bytes = join(header, first, second);
    for (let at = 0; at < bytes.length; at += 997) await append(bytes.subarray(at, at + 997));
    expect(slices()).toEqual(clearSlices);
    expect(reads.map(({ midSegment }) => midSegment)).toEqual(reads.map((_, i) => i < reads.length - 1));
    expect(reads.flatMap(({ faults }) => faults)).toEqual([]);
  });

  test('announce their pssh boxes before any key is asked for', async () => {
    const keyOf = vi.fn(rightKey);
    const { append, announce } = startStages(keyOf);
    const pssh = commonSystemHeader(bytesOfHex(PICTURE_KEY[0]));
    const file = new Box(box('file', init));
    await append(join(file.get('ftyp').bytes, box('moov', file.get('moov').payload, pssh, pssh)));
    expect([[...announce.mock.calls[0][0]], keyOf.mock.calls]).toEqual([[...pssh, ...pssh], []]);
  });

  test('an abort ends the wait for a key, and the next append is read', async () => {
    const keyOf = vi.fn(rightKey);
    keyOf.mockImplementationOnce(
      (_, __, signal) => new Promise((resolve) => (signal.onabort = () => resolve(undefined))),
    );
    const { append, abort, slices } = startStages(keyOf);
    await append(init);
    const waiting = append(first);
    abort();
    expect(await waiting).toMatchObject({ items: [], faults: [] });
    await append(second);
    expect(slices()).toEqual(clearSlices.slice(64));
  });

  test('a segment that is cut short is damage, and the next is whole', async () => {
    const { append, slices } = startStages();
    await append(join(init, first.subarray(0, 9000)));
    expect((await append(second)).faults).toMatchObject([{ type: 'damage' }]);
    expect(slices().slice(-64)).toEqual(clearSlices.slice(64));
  });
});
