import { expect, test } from 'vitest';
import { override } from '../../src/compat/override.js';

class Greeter {
  greet() {
    return 'own';
  }
}

test.each([
  ['an own', () => ({ greet: () => 'own' })],
  ['an inherited', () => new Greeter()],
])('%s method comes back as it was, unless another script has wrapped ours', (_, create) => {
  const [plain, wrapped] = [create(), create()];
  const original = plain.greet;
  const undos = [plain, wrapped].map((target) => override(target, { greet: () => 'ours' }));
  const inner = wrapped.greet;
  wrapped.greet = () => `theirs around ${inner()}`;
  expect([plain.greet(), wrapped.greet()]).toEqual(['ours', 'theirs around ours']);
  for (const undo of undos) undo();
  expect([plain.greet, wrapped.greet()]).toEqual([original, 'theirs around own']);
});

test('so does an accessor', () => {
  const target = {
    get size() {
      return 1;
    },
  };
  const undo = override(target, {
    get size() {
      return 2;
    },
  });
  const { get } = Object.getOwnPropertyDescriptor(target, 'size')!;
  Object.defineProperty(target, 'size', { get: () => 10 * get!() });
  expect(target.size).toBe(20);
  undo();
  expect(target.size).toBe(10);
});
