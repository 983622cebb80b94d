import { openMpegAudio } from './mpeg-decoder.js';
import { serve } from './transcoder.js';

serve(openMpegAudio);
