// Every browser refuses VVC in MSE. An iPhone has only ManagedMediaSource and ManagedSourceBuffer.
import { override } from './override.js';

const globals = <T>(...names: string[]) => names.flatMap((name): T[] => Reflect.get(globalThis, name) ?? []);

/** The object in a prototype chain that has a property of its own. */
const ownerOf = (object: object | null, name: string): object | null =>
  !object || Object.hasOwn(object, name) ? object : ownerOf(Object.getPrototypeOf(object), name);

/** MediaSource and ManagedMediaSource, where the platform has them. */
export const mediaSourceClasses = () => globals<typeof MediaSource>('MediaSource', 'ManagedMediaSource');

/**
 * Has MSE take `nativeType(type)` wherever a page gives it a MIME type. `onType` hears of each SourceBuffer that has
 * been opened for a type or changed to one. Returns the function that undoes it.
 */
export function substituteTypes(
  nativeType: (type: string) => string,
  onType: (type: string, buffer: SourceBuffer, parent: MediaSource | undefined) => void,
): () => void {
  const parents = new WeakMap<SourceBuffer, MediaSource>();
  const owners = (classes: { prototype: object }[], name: string) =>
    new Set(classes.flatMap(({ prototype }) => ownerOf(prototype, name) ?? []));
  const undos: (() => void)[] = [];

  // A subclass inherits static methods, so all are read before any is replaced.
  for (const [target, isTypeSupported] of mediaSourceClasses().map(
    (target) => [target, target.isTypeSupported] as const,
  )) {
    undos.push(override(target, { isTypeSupported: (type: string) => isTypeSupported.call(target, nativeType(type)) }));
  }
  for (const prototype of owners(mediaSourceClasses(), 'addSourceBuffer')) {
    const { addSourceBuffer } = prototype as MediaSource;
    const patch = {
      addSourceBuffer(this: MediaSource, type: string) {
        const buffer = addSourceBuffer.call(this, nativeType(type));
        parents.set(buffer, this);
        onType(type, buffer, this);
        return buffer;
      },
    };
    undos.push(override(prototype, patch));
  }
  for (const prototype of owners(globals('SourceBuffer', 'ManagedSourceBuffer'), 'changeType')) {
    const { changeType } = prototype as SourceBuffer;
    const patch = {
      changeType(this: SourceBuffer, type: string) {
        changeType.call(this, nativeType(type));
        onType(type, this, parents.get(this));
      },
    };
    undos.push(override(prototype, patch));
  }
  return () => undos.forEach((undo) => undo());
}
