// Runs in the page: puts up a page whose video is native, or is a placeholder on our surface.
import { createSurface, makeFrame, playNatively, present } from './synthetic.js';

const frame = makeFrame({ chromaFormat: '4:4:4' });
const nextFrames = async () => {
  for (let i = 0; i < 3; i++) await new Promise(requestAnimationFrame);
};
let end = () => {};

/** Gives the box of every element, once the page has been scrolled a little. */
export async function showPage(html: string, isOurs: boolean): Promise<number[]> {
  end();
  const root = document.body.appendChild(document.createElement('div'));
  root.setHTMLUnsafe(html);
  // Firefox does not upgrade the elements that this method parses.
  customElements.upgrade(root);
  const elements = [...root.querySelectorAll('*')];
  const element = root.querySelector<HTMLVideoElement & { nativeEl?: HTMLVideoElement }>('#video')!;
  const video = element.nativeEl ?? element;
  root.querySelector('dialog')?.showModal();
  const stop = await playNatively(video, isOurs ? 'placeholder' : 'card');
  const surface = isOurs ? createSurface(video) : undefined;
  if (surface) await present(surface, frame);
  end = () => (stop(), surface?.destroy(), root.remove());
  await nextFrames();
  for (const box of root.querySelectorAll('.box')) box.scrollTo(0, 60);
  await nextFrames();
  return elements.flatMap((element) => {
    const { x, y, width, height } = element.getBoundingClientRect();
    return [x, y, width, height];
  });
}
