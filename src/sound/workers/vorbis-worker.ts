import { openVorbis } from './vorbis-decoder.js';
import { serve } from './transcoder.js';

serve(openVorbis);
