// A message may name a key id, which is public, and never a key.
import { VvcError } from '../../errors.js';

const keyFault = (keyId: string, fault: string) =>
  new VvcError('encrypted', `The media is encrypted with the key id ${keyId}, and ${fault}`);

export const missingKey = (keyId: string): VvcError => keyFault(keyId, 'there is no key for it');

export const keyOfWrongSize = (keyId: string): VvcError => keyFault(keyId, 'its key is not 16 bytes long');

/** Common Encryption cannot tell a wrong key from the right one. Only decoding can. */
export const wrongKey = (keyIds: readonly string[], what: 'picture' | 'sound'): VvcError =>
  new VvcError('encrypted', `The key for the key id ${keyIds.join(' or ')} is wrong: the ${what} cannot be decoded`);
