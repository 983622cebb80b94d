import { createElement as h, StrictMode, useState } from 'react';
import { createRoot } from 'react-dom/client';

const FILES = ['gpac.mp4', 'ffmpeg.mkv', 'ffmpeg.ts'];

function App() {
  const [file, setFile] = useState(FILES[0]);
  const [time, setTime] = useState(0);
  return h(
    'main',
    null,
    h('vvc-video', {
      src: `../media/files/${file}`,
      'aria-label': 'A VVC test card',
      controls: true,
      autoplay: true,
      muted: true,
      style: { width: 640, maxWidth: '100%' },
      ontimeupdate: (event) => setTime(event.target.currentTime),
    }),
    h('p', null, h('output', null, `${file} at ${time.toFixed(1)} s`)),
    FILES.map((name) => h('button', { key: name, onClick: () => setFile(name) }, name)),
  );
}

createRoot(document.querySelector('#app')).render(h(StrictMode, null, h(App)));
