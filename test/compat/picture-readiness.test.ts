import { expect, test } from 'vitest';
import { PictureReadiness } from '../../src/compat/picture-readiness.js';
import { FakeElement } from '../pipeline/support/fake-element.js';

test.each(['start', 'seek'] as const)('a clip that is over before the picture of its %s ends after it', (wait) => {
  const element = new FakeElement(0) as unknown as HTMLMediaElement;
  const readiness = new PictureReadiness(element, () => false, new AbortController().signal);
  let ends = 0;
  element.addEventListener('ended', () => ends++);

  readiness.set(wait);
  element.dispatchEvent(new Event('ended'));
  expect([ends, element.ended]).toEqual([0, false]);
  readiness.set(undefined);
  expect([ends, element.ended]).toEqual([1, true]);
});
