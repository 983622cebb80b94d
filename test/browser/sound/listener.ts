// Runs in the page.

/** What an element's sound carried in the 85 ms before a time. */
export interface Hearing {
  time: number;
  /** Of the strongest tone, in hertz; 0 in silence. */
  frequency: number;
  /** The share of the power that is in that tone. */
  purity: number;
}

const SILENCE_DECIBELS = -70;
const TONE_BINS = 4;

/** Returns a list that grows by one reading every 40 ms while the element plays. It hears what stereo speakers would. */
export function listenTo(video: HTMLVideoElement): Hearing[] {
  const context = new AudioContext();
  const stereo = new GainNode(context, { channelCount: 2, channelCountMode: 'explicit' });
  const analyser = new AnalyserNode(context, { fftSize: 4096, smoothingTimeConstant: 0 });
  context.createMediaElementSource(video).connect(stereo).connect(analyser).connect(context.destination);
  const levels = new Float32Array(analyser.frequencyBinCount);
  const powerOf = (decibels: Float32Array) => decibels.reduce((sum, level) => sum + 10 ** (level / 10), 0);
  const hearings: Hearing[] = [];
  setInterval(() => {
    if (video.paused || video.seeking || video.readyState < video.HAVE_FUTURE_DATA) return;
    analyser.getFloatFrequencyData(levels);
    const peak = levels.indexOf(Math.max(...levels));
    const frequency = levels[peak] > SILENCE_DECIBELS ? (peak * context.sampleRate) / analyser.fftSize : 0;
    const tone = levels.subarray(Math.max(peak - TONE_BINS, 0), peak + TONE_BINS + 1);
    hearings.push({ time: video.currentTime, frequency, purity: frequency && powerOf(tone) / powerOf(levels) });
  }, 40);
  return hearings;
}
