// What only the parser knows of each coding unit, noted for `probe --blocks`. Playback keeps no log.

import { CodingUnit } from '../records/coding-unit';
import { bitsRead, currentRange } from './cabac';

/** The state of the parser just after a coding unit. */
@unmanaged
export class UnitLogEntry {
  unit: CodingUnit;
  /** Eight times the address of the next bit, modulo 2 ** 32. */
  bitsRead: u32;
  ivlCurrRange: u32;
  /** How many of the unit's signs were not sent. */
  hiddenSigns: u32;
}

let nextEntry: usize = 0;
let hiddenSigns = 0;

/** Starts this thread's log at an address, or stops it with 0. Returns where the previous log ended. */
export function logUnitsAt(address: usize): usize {
  const end = nextEntry;
  nextEntry = address;
  hiddenSigns = 0;
  return end;
}

/** @inline */
export function countHiddenSigns(count: i32): void {
  hiddenSigns += count;
}

/** @inline */
export function logUnit(unit: CodingUnit): void {
  if (!nextEntry) return;
  const entry = changetype<UnitLogEntry>(nextEntry);
  entry.unit = unit;
  entry.bitsRead = bitsRead();
  entry.ivlCurrRange = currentRange();
  entry.hiddenSigns = hiddenSigns;
  logUnitsAt(nextEntry + offsetof<UnitLogEntry>());
}
