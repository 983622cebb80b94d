const READERS = {
  u8: (view: DataView, at: number) => view.getUint8(at),
  i8: (view: DataView, at: number) => view.getInt8(at),
  u16: (view: DataView, at: number) => view.getUint16(at, true),
  i32: (view: DataView, at: number) => view.getInt32(at, true),
  u32: (view: DataView, at: number) => view.getUint32(at, true),
};

interface Layout {
  fields: Record<string, readonly [offset: number, kind: keyof typeof READERS]>;
}

/** The values of one of the core's records, by field name. */
export type RecordOf<L extends Layout> = Record<keyof L['fields'], number> & { address: number };

export function readRecord<L extends Layout>(view: DataView, address: number, { fields }: L): RecordOf<L> {
  const record: Record<string, number> = { address };
  for (const name in fields) record[name] = READERS[fields[name][1]](view, address + fields[name][0]);
  return record as RecordOf<L>;
}

/** Reads records that are linked by their `next` field. */
export function readList<L extends Layout & { fields: { next: unknown } }>(view: DataView, first: number, layout: L) {
  const records: RecordOf<L>[] = [];
  for (let at = first; at; at = records.at(-1)!.next) records.push(readRecord(view, at, layout));
  return records;
}
