import { VvcError } from '../../errors.js';
import { ascii } from '../bytes.js';
import type { Box } from '../mp4/boxes.js';
import type { SampleEncryption } from './types.js';

/** The scheme that a sinf box names. It throws for one that cannot be decrypted. */
export function schemeOf(sinf: Box): SampleEncryption['scheme'] {
  const scheme = ascii(sinf.get('schm').full().reader.take(4));
  if (scheme === 'cenc' || scheme === 'cbcs') return scheme;
  throw new VvcError('encrypted', `A track is encrypted with the scheme ${scheme}, and not with cenc or cbcs`);
}
