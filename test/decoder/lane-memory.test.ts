import { expect, test } from 'vitest';
import { addToLane, isFull, makeRoomFor, removeCopies } from '../../src/decoder/dispatch/lane-memory.js';
import { PooledPicture } from '../../src/decoder/dispatch/work.js';

function twoLanes(width = 1920, height = 1080) {
  const released: string[] = [];
  const lanes: any[] = [0, 1].map((index) => {
    const send = ({ key }: any) => released.push(`${key} from ${index}`);
    return { port: { send }, pictures: 0, mostPictures: 0, share: 0 };
  });
  const pictures: PooledPicture[] = [];
  const place = (...indices: number[]) => {
    const picture = new PooledPicture(pictures.length, { width, height } as any, true);
    for (const index of indices) addToLane(picture, lanes[index], lanes);
    pictures.push(picture);
    return picture;
  };
  const work = (holders: number, ...needs: PooledPicture[]): any => ({
    makes: Object.assign(place(), { holders }),
    needs,
  });
  return { lanes, pictures, released, place, work };
}

test("a player's work takes the place of the oldest copies that nothing queued reads, and of no more than it needs", () => {
  const { lanes, pictures, released, place, work } = twoLanes();
  const [, inUse, , , , elsewhere] = [place(0), place(0, 1), place(1, 0), place(0, 1), place(0, 1), place(1)];
  inUse.users++;
  makeRoomFor(work(0, elsewhere), lanes[0], pictures);
  expect(released).toEqual([]);
  makeRoomFor(work(1, inUse, elsewhere), lanes[0], pictures);
  expect(released).toEqual(['2 from 0', '3 from 0']);
  // The lane has been larger, so it has room now.
  makeRoomFor(work(1), lanes[0], pictures);
  expect(released.length).toBe(2);
});

test('the emptier lane keeps a picture that is only waiting to be drawn', () => {
  const { released, place } = twoLanes();
  place(0);
  removeCopies(Object.assign(place(0, 1), { holders: 1 }));
  expect(released).toEqual(['1 from 0']);
});

test.each([
  [1920, 1080, false],
  [3840, 2160, true],
])('at %ix%i, whether a lane with one picture over its share is full: %s', (width, height, expected) => {
  const { lanes, place, work } = twoLanes(width, height);
  for (let count = 0; count < 18; count++) place(count < 10 ? 0 : 1);
  expect(lanes.map((lane) => isFull(lane, work(1)))).toEqual([expected, false]);
});
