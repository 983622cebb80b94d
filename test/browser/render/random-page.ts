// Seeded pages of ordinary layouts, each with one video in it.
import { seededIntegers } from '../../core/support/kernels.js';

const WRAPPERS = {
  flow: [
    '',
    'padding:12px',
    'width:70%;margin:auto',
    'text-align:center',
    'display:inline-block',
    'float:right;width:60%',
  ],
  flex: [
    'display:flex',
    'display:flex;gap:16px;align-items:center',
    'display:flex;justify-content:space-between',
    'display:flex;flex-direction:column;gap:8px;align-items:start',
    'display:flex;flex-wrap:wrap;gap:10px',
    'display:flex;flex-direction:row-reverse;gap:6px',
  ],
  grid: [
    'display:grid;grid-template-columns:1fr 1fr;gap:10px',
    'display:grid;place-items:center',
    'display:grid;grid-template-columns:auto 2fr 1fr',
  ],
  columns: ['columns:2;column-gap:20px'],
  direction: ['direction:rtl'],
  scroller: [
    'overflow:auto;height:200px',
    'overflow:hidden;border-radius:24px;max-height:170px',
    'overflow:auto;height:190px;display:flex;gap:8px',
  ],
  stacking: ['position:relative', 'position:relative;z-index:1', 'isolation:isolate', 'opacity:.9'],
  transform: ['transform:translate(15px,10px) scale(.9)', 'rotate:3deg'],
  zoom: ['zoom:1.25', 'zoom:.8'],
};
const VIDEOS = [
  '',
  'width:100%',
  'width:60%;display:block',
  'max-width:100%',
  'height:120px;display:block',
  'max-height:110px',
  'width:260px;height:200px;object-fit:cover',
  'width:280px;aspect-ratio:1;background:navy',
  'float:left;margin:8px;width:240px',
  'width:240px;border:4px solid red;border-radius:20px;padding:6px',
  'position:relative;left:20px;width:250px',
  'position:absolute;right:30px;top:60px;width:250px',
  'width:250px;transform:scaleX(-1)',
  'min-height:220px;width:200px;object-fit:cover',
  'flex:1;min-width:0',
];
const BEFORE = [
  '',
  '',
  '<p>Some words before it.</p>',
  '<h3 style="margin:0;background:pink">A title</h3>',
  '<header style="position:sticky;top:0;background:orange;height:40px">Header</header>',
  '<b style="position:absolute;margin:25px;padding:14px;background:lime">NEW</b>',
  '<span>Text</span> ',
  '<i style="float:left;width:50px;height:50px;background:teal"></i>',
];
const AFTER = [
  '',
  '',
  '<p>Some words after it, which are long enough to need room of their own beside it.</p>',
  '<div style="margin-top:-50px;background:white;position:relative;width:150px;height:70px">A card</div>',
  '<div style="margin-top:-50px;display:flex"><b style="background:tan;padding:20px">A card</b></div>',
  '<button style="position:absolute;top:70px;left:90px">Close</button>',
  ' <em>and more</em>',
];
const RULES = [
  '',
  '',
  '',
  '.box > * + * { margin-top: 18px }',
  '.box > :first-child { margin-left: 25px; box-shadow: 0 0 0 4px purple }',
  '.box > :nth-child(even) { opacity: .6 }',
  '* { box-sizing: inherit } html { box-sizing: border-box } .box > :only-child { padding: 10px }',
  'canvas, div > canvas { border: 9px solid black !important; margin: 30px }',
];

/** `tag` is that of the video, whose id is `video` if it is not in a shadow tree. Scrollers have the class `box`. */
export function randomPage(seed: number, tag = 'video'): string {
  // Seeds that are near each other give nearly the same first number, so they are spread out.
  const random = seededIntegers(Math.imul(seed, 0x9e3779b1));
  const pick = <T>(choices: readonly T[]) => choices[random(0, choices.length - 1)];
  const video = (style: string) => `<${tag} id="video" ${pick(['', '', 'width="400"'])} style="${style}"></${tag}>`;
  const stacked = () =>
    `<div class="box" style="display:grid">${video('grid-area:1/1;width:300px')}<h2 style="grid-area:1/1;margin:30px;background:khaki;height:40px">Over it</h2></div>`;
  let html = random(0, 11) ? video(pick(VIDEOS)) : stacked();
  for (let depth = random(1, 3); depth--;) {
    const content = pick(BEFORE) + html + pick(AFTER);
    const background = pick(['', '', ';background:lightblue', ';background:#eee;border:2px solid grey']);
    const box = (style: string, name = 'div') =>
      `<${name} class="box" style="${style}${background}">${content}</${name}>`;
    const kind = pick([...Object.keys(WRAPPERS), 'flow', 'flow', 'flex', 'table', 'dialog', 'shadow']);
    if (kind === 'table') html = `<table style="width:100%"><tr><td>A cell</td>${box('', 'td')}</tr></table>`;
    else if (kind === 'dialog') html = depth ? box('', 'figure') : box('width:520px;max-height:300px', 'dialog');
    else if (kind === 'shadow')
      html = `<div class="box"><template shadowrootmode="open"><div style="padding:10px${background}"><slot></slot></div></template>${content}</div>`;
    else html = box(pick(WRAPPERS[kind]), pick(['div', 'div', 'section', 'article', 'li']));
  }
  return `<style>${pick(RULES)}</style>${html}`;
}
