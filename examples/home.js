import { playHls } from './demos/notices.js';

playHls(document.querySelector('video'), 'media/arc/master.m3u8');
