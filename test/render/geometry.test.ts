import { expect, test } from 'vitest';
import { describe, fullSize } from '../../src/render/description.js';
import { sizeOnScreen } from '../../src/render/screen-size.js';
import { geometryOf } from '../../src/render/worker/geometry.js';

const picture = (rest = {}): any => ({ width: 3, height: 2, sampleAspectRatio: [1, 1], colour: {}, ...rest });

test.each([
  [0, false, 'abc/def'],
  [90, false, 'da/eb/fc'],
  [180, false, 'fed/cba'],
  [270, false, 'cf/be/ad'],
  [0, true, 'cba/fed'],
  [90, true, 'ad/be/cf'],
  [180, true, 'def/abc'],
  [270, true, 'fc/eb/da'],
])('abc/def turned %i° clockwise, and then flipped: %s, reads %s', (rotation, flip, expected) => {
  const description = picture({ orientation: { rotation, flip } });
  const { origin, nextColumn, nextRow } = geometryOf(description, fullSize(description));
  const rows = Array.from({ length: fullSize(description)[1] }, (): string[] => []);
  [...'abcdef'].forEach((letter, i) => {
    const [x, y] = origin.map((at, axis) => at + (i % 3) * nextColumn[axis] + Math.floor(i / 3) * nextRow[axis]);
    rows[y][x] = letter;
  });
  expect(rows.map((row) => row.join('')).join('/')).toBe(expected);
});

test("samples are stretched before the picture is turned, and the container's turn wins", () => {
  const frame = picture({ sampleAspectRatio: [2, 1], orientation: { rotation: 90, flip: false } });
  expect(fullSize(describe(frame))).toEqual([2, 6]);
  expect(fullSize(describe(frame, { orientation: { rotation: 180, flip: false } }))).toEqual([6, 2]);
});

test.each([
  ['contain', [1280, 1000], [1280, 720]],
  ['cover', [640, 720], [1280, 720]],
  ['fill', [960, 100], [960, 540]],
  ['contain', [4000, 4000], [1920, 1080]],
  ['contain', [0, 0], [1, 1]],
  ['none', [640, 360], [1920, 1080]],
  ['scale-down', [640, 360], [1920, 1080]],
] as const)('1080p that is to %s in %o is drawn at %o', (objectFit, size, expected) => {
  expect(sizeOnScreen([1920, 1080], { size, objectFit })).toEqual(expected);
});
