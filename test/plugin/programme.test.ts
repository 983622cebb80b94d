import { expect, test } from 'vitest';
import { indexBefore } from '../../plugin/adapter/programme.js';

/** A bar stands for a discontinuity. */
const listOf = (names: string) =>
  names.split('|').flatMap((run, timeline) =>
    run
      .trim()
      .split(' ')
      .map((url) => ({ url, timeline })),
  );

test.each([
  ['film/0', undefined],
  ['film/0 film/1', 'film/0'],
  ['ad/0 | film/0', undefined],
  ['film/0 film/1 | ad/0 | film/2', 'film/1'],
  ['ad/9 | film/0 | ad/0 | other/0 | film/1', 'film/0'],
  ['film/0 | ad/0 | film/1 | ad/1 | film/2', 'film/1'],
])('the last segment of %s refers to %s', (names, expected) => {
  const segments = listOf(names);
  expect(segments[indexBefore(segments, segments.length - 1)]?.url).toBe(expected);
});
