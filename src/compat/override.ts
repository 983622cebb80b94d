type Callable = (...values: unknown[]) => unknown;

/** A function that does what `current` gives at the time of each call, and otherwise passes for `first`. */
const switchable = (first: Callable, current: () => Callable): Callable =>
  new Proxy(first, {
    apply: (_, self, values) => Reflect.apply(current(), self, values),
    construct: (_, values, newTarget) => Reflect.construct(current(), values, newTarget),
  });

function descriptorOf(target: object | null, name: string): PropertyDescriptor | undefined {
  return target
    ? (Object.getOwnPropertyDescriptor(target, name) ?? descriptorOf(Object.getPrototypeOf(target), name))
    : undefined;
}

function overrideOne(target: object, name: string, given: PropertyDescriptor): () => void {
  const previous = Object.getOwnPropertyDescriptor(target, name);
  const ours = { ...given, enumerable: previous?.enumerable ?? false };
  const parts = (['value', 'get', 'set'] as const).filter((part) => typeof given[part] === 'function');
  let isUndone = false;
  for (const part of parts) {
    const beneath = () => (previous ?? descriptorOf(Object.getPrototypeOf(target), name))?.[part] ?? given[part];
    ours[part] = switchable(given[part], () => (isUndone ? beneath() : given[part]));
  }
  Object.defineProperty(target, name, ours);
  return () => {
    isUndone = true;
    const now = Object.getOwnPropertyDescriptor(target, name);
    if (parts.some((part) => now?.[part] !== ours[part])) return;
    if (previous) Object.defineProperty(target, name, previous);
    else Reflect.deleteProperty(target, name);
  };
}

/**
 * Puts properties on an object, over its own or inherited ones. Returns the function that takes them off again. A
 * function that another script has wrapped since then stays under that wrapper, and does what the original did.
 */
export function override(target: object, properties: object): () => void {
  const undos = Object.entries(Object.getOwnPropertyDescriptors(properties)).map(([name, given]) =>
    overrideOne(target, name, given),
  );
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
