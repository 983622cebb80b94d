// Reads and writes the core's structs by field name, in the layout that its compiler chose.

const ARRAYS = {
  u8: Uint8Array,
  i8: Int8Array,
  u16: Uint16Array,
  i16: Int16Array,
  i32: Int32Array,
  u32: Uint32Array,
  f32: Float32Array,
};
type Scalar = keyof typeof ARRAYS;

interface Layout {
  bytes: number;
  fields: Record<string, readonly [offset: number, kind: Scalar | `${Scalar}[]`]>;
}

/** A value for each field of a struct. */
export type Values<L extends Layout> = {
  [Name in keyof L['fields']]: L['fields'][Name][1] extends Scalar ? number | boolean : ArrayLike<number>;
};

interface Field {
  name: string;
  offset: number;
  kind: Scalar;
  /** Which source had its value the first time. */
  source?: number;
}

const fieldLists = new Map<Layout, Field[]>();

/** Caches a layout's fields. This code runs for every picture, but too rarely for the JIT to optimise its look-ups. */
function fieldsOf(layout: Layout): Field[] {
  let fields = fieldLists.get(layout);
  if (!fields) {
    const entries = Object.entries(layout.fields);
    fields = entries.map(([name, [offset, kind]]) => ({
      name,
      offset,
      kind: kind.replace('[]', '') as Scalar,
      source: undefined,
    }));
    fieldLists.set(layout, fields);
  }
  return fields;
}

/** Reads a struct whose fields all have 32 bits and no sign. */
export function readStruct<L extends Layout>(buffer: ArrayBufferLike, address: number, layout: L) {
  const words = new Uint32Array(buffer, address, layout.bytes >> 2);
  const values: Record<string, number> = {};
  for (const { name, offset } of fieldsOf(layout)) values[name] = words[offset >> 2];
  return values as Record<keyof L['fields'], number>;
}

/** Places structs, and the tables that they point to, one after the other in a block of the core's memory. */
export class StructWriter {
  readonly #views: Record<string, InstanceType<(typeof ARRAYS)[Scalar]>> = {};
  readonly #start: number;
  #used = 0;

  constructor(buffer: ArrayBufferLike, start: number, bytes: number) {
    this.#start = start;
    for (const [kind, Type] of Object.entries(ARRAYS)) {
      const view = new Type(buffer as ArrayBuffer, start, Math.floor(bytes / Type.BYTES_PER_ELEMENT));
      this.#views[kind] = view;
    }
  }

  /**
   * Writes a struct and returns its address. Each field is taken from the first of `sources` that has it, which must
   * be the same one in every call with that layout.
   */
  write<L extends Layout, A, B = unknown, C = unknown, D = unknown>(
    layout: L,
    ...sources: [A, B?, C?, D?] & (A & B & C & D extends Values<L> ? unknown : never)
  ): number {
    const at = this.#take(layout.bytes);
    const records = sources as Record<string, unknown>[];
    for (const field of fieldsOf(layout)) {
      const { name, offset, kind } = field;
      const value = records[(field.source ??= records.findIndex((source) => source[name] !== undefined))][name];
      if (typeof value === 'object') {
        this.#views.u32[(at + offset) >> 2] = this.#writeTable(kind, value as ArrayLike<number>);
      } else {
        const view = this.#views[kind];
        view[(at + offset) / view.BYTES_PER_ELEMENT] = Number(value);
      }
    }
    return this.#start + at;
  }

  #writeTable(kind: string, values: ArrayLike<number>): number {
    const view = this.#views[kind];
    const at = this.#take(values.length * view.BYTES_PER_ELEMENT);
    view.set(values, at / view.BYTES_PER_ELEMENT);
    return this.#start + at;
  }

  #take(bytes: number): number {
    const at = this.#used;
    this.#used += (bytes + 15) & ~15;
    if (this.#used > this.#views.u8.length) throw new RangeError('The structs outgrew their block');
    return at;
  }
}
