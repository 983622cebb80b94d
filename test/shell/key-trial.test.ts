import { expect, test } from 'vitest';
import type { FromPlayer } from '../../src/pipeline/protocol.js';
import { KeyTrial } from '../../src/shell/key-trial.js';
import { Keyring } from '../../src/shell/keyring.js';

const OFFSET = 100;

/** Two seconds are appended for each key id in turn, from `OFFSET` on. An empty one stands for a clear stretch. */
function trialOf(...keyIds: string[]) {
  const trial = new KeyTrial(new Keyring({} as HTMLMediaElement));
  keyIds.forEach((keyId, i) => {
    if (keyId) trial.review({ type: 'need-key', id: i, keyId, isVideo: true });
    const items = [2 * i, 2 * i + 1.9].map((time) => ({
      kind: 'video' as const,
      sample: { presentationTime: time, decodeTime: time, duration: 0.1, nalUnits: [] },
    }));
    trial.review({ type: 'store', reply: { kind: 'read', items, faults: [], midSegment: false } });
    const placement = { timestampOffset: OFFSET, appendWindowStart: 0, appendWindowEnd: Infinity };
    trial.noteSent({ type: 'store', request: { kind: 'commit', placement, time: 0 } });
  });
  const picture = (time: number) => ({ type: 'picture', notice: { frame: { time: OFFSET + time } } });
  return {
    show: (time: number) => trial.review({ type: 'easel', message: picture(time) } as FromPlayer),
    damage: (time: number) =>
      trial.review({ type: 'damage', code: 'invalid-bitstream', message: '', time: OFFSET + time })?.message,
  };
}

test('damage in a clear stretch, or under a key that has given a picture, is only damage', () => {
  const { show, damage } = trialOf('', 'aa', '', 'aa');
  expect(damage(1)).toBeUndefined();
  show(2);
  expect([damage(3), damage(5), damage(6)]).toEqual([undefined, undefined, undefined]);
});

test('the key that comes after a clear lead, or after another, is the one that is named', () => {
  const { show, damage } = trialOf('', 'aa', 'bb');
  show(0);
  expect(damage(2)).toMatch(/key id aa is wrong/);
  show(2);
  expect(damage(4)).toMatch(/key id bb is wrong/);
});

test('a wrong key under an id that has served shows as damage to every picture', () => {
  const { show, damage } = trialOf('aa', 'aa');
  show(0);
  const verdicts = Array.from({ length: 8 }, (_, i) => damage(2 + i / 10));
  expect(verdicts.map(Boolean)).toEqual([...Array(7).fill(false), true]);
});
