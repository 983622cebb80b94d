// Whatever an update is made of, a player must see what a plain SourceBuffer would show it.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { UpdateSteps, type UpdateStep } from '../../src/compat/source-buffer-update.js';

/** The updating algorithms of MSE, with a task queue that the test runs. */
class ModelBuffer extends EventTarget {
  readonly tasks: (() => void)[] = [];
  readonly done: string[] = [];
  #operation?: { name: string };

  get updating() {
    return !!this.#operation;
  }

  appendBuffer(data: Uint8Array) {
    this.#start(data.length ? `append ${data[0]}` : '');
  }

  remove(start: number) {
    this.#start(`remove ${start}`);
  }

  abort() {
    if (this.#operation?.name.startsWith('remove')) throw new DOMException('Removing', 'InvalidStateError');
    if (this.#operation) this.#end('abort');
  }

  #start(name: string) {
    if (this.#operation) throw new Error('The buffer is busy');
    const operation = (this.#operation = { name });
    this.#fire('updatestart');
    this.tasks.push(() => this.#operation === operation && (name && this.done.push(name), this.#end('update')));
  }

  #end(type: string) {
    this.#operation = undefined;
    this.#fire(type);
    this.#fire('updateend');
  }

  #fire(type: string) {
    this.tasks.push(() => this.dispatchEvent(new Event(type)));
  }
}

const update = fc.record({
  /** After the empty append with which each begins. */
  parts: fc.array(fc.constantFrom('append', 'evict', 'promised append'), { maxLength: 4 }),
  abortsAfterTasks: fc.option(fc.nat(14), { nil: undefined, freq: 2 }),
  followsUnseenEviction: fc.boolean(),
});

test('each update fires `updatestart`, one outcome and `updateend`, and does all its steps unless aborted', async () => {
  const property = fc.asyncProperty(fc.array(update, { maxLength: 5 }), async (updates) => {
    const buffer = new ModelBuffer();
    const steps = new UpdateSteps(buffer as any, new AbortController().signal);
    const seen: string[] = [];
    for (const type of ['updatestart', 'update', 'abort', 'error', 'updateend'])
      buffer.addEventListener(type, () => seen.push(type));
    const runTask = async () => (buffer.tasks.shift()!(), await new Promise(setImmediate));

    for (const { parts, abortsAfterTasks, followsUnseenEviction } of updates) {
      if (followsUnseenEviction) steps.evict([99, 100], true);
      expect(buffer.updating).toBe(false);
      const stepOf = (part: string, i: number): UpdateStep => {
        const append = () => steps.append(Uint8Array.of(i));
        if (part === 'promised append')
          return () => new Promise((resolve) => buffer.tasks.push(() => resolve([append])));
        return part === 'evict' ? () => steps.evict([i, i + 1]) : append;
      };
      steps.run([() => steps.append(), ...parts.map(stepOf)]);
      let isAborted = false;
      for (let tasks = 0; buffer.tasks.length; tasks++) {
        if (tasks === abortsAfterTasks && buffer.updating) {
          isAborted = true;
          steps.abort();
        }
        if (isAborted || seen.includes('update')) expect(buffer.updating).toBe(false);
        await runTask();
      }
      const done = buffer.done.splice(0).filter((name) => name !== 'remove 99');
      const wanted = parts.map((part, i) => `${part === 'evict' ? 'remove' : 'append'} ${i}`);
      expect(seen.splice(0)).toEqual(['updatestart', isAborted ? 'abort' : 'update', 'updateend']);
      expect(done).toEqual(wanted.slice(0, isAborted ? done.length : Infinity));
    }
  });
  await fc.assert(property, { seed: 1, numRuns: 400 });
});
