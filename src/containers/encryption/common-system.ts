import { fullBox, u32 } from '../mp4/box-writer.js';

/** The system of W3C's key id format, which ClearKey reads. */
const COMMON_SYSTEM_ID = u32(0x1077efec, 0xc0b24d02, 0xace33c1e, 0x52e2fb4b);

/** The pssh box that names a key. */
export const commonSystemHeader = (keyId: Uint8Array): Uint8Array =>
  fullBox('pssh', 1, 0, COMMON_SYSTEM_ID, u32(1), keyId, u32(0));
