/** Puts properties on an object, over its own or inherited ones. Returns the function that takes them off again. */
export function override(target: object, properties: object): () => void {
  const undos = Object.entries(Object.getOwnPropertyDescriptors(properties)).map(([name, descriptor]) => {
    const previous = Object.getOwnPropertyDescriptor(target, name);
    Object.defineProperty(target, name, { ...descriptor, enumerable: previous?.enumerable ?? false });
    return () => (previous ? Object.defineProperty(target, name, previous) : Reflect.deleteProperty(target, name));
  });
  return () => undos.splice(0).forEach((undo) => undo());
}

/** Reads a property as it would be without what `override` put on the object itself. */
export function inherited<T extends object, K extends keyof T>(target: T, name: K): T[K] {
  return Reflect.get(Object.getPrototypeOf(target), name, target);
}

/** Sets a property likewise. */
export function setInherited<T extends object, K extends keyof T>(target: T, name: K, value: T[K]): void {
  Reflect.set(Object.getPrototypeOf(target), name, value, target);
}

/** An object that passes for one of a platform class that script cannot construct. */
export function lookAlike<T extends object>(type: { prototype: T }, fields: Partial<T>): T {
  return Object.create(type.prototype, Object.getOwnPropertyDescriptors(fields));
}
