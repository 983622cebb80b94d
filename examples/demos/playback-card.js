/* global VvcPlayer */
import { playHls } from './notices.js';
import { Timeline } from './timeline.js';
import { setFigure } from './widgets.js';

/** Plays the playlist that a card names on its video, and keeps the card's timeline and figures up to date. */
export function playInCard(card, { timelineOptions, ...options } = {}) {
  const video = card.querySelector('video');
  const hls = playHls(video, card.dataset.source, options);
  const output = VvcPlayer.outputOf(video);
  const timeline = new Timeline(card.querySelector('.timeline'), timelineOptions);
  output.events$.subscribe((event) => event.type === 'picture' && timeline.add(event));
  output.frames$.subscribe((frame) => {
    timeline.markShown(frame);
    timeline.moveTo(frame.time);
    setFigure(card, 'size', `${frame.width}×${frame.height}`);
  });
  output.stats$.subscribe(({ decodingSpeed }) => {
    setFigure(card, 'speed', decodingSpeed ? `${Math.round(decodingSpeed)} fps` : '–');
  });
  video.addEventListener('seeking', () => timeline.clear());
  return { video, hls, output, timeline };
}
