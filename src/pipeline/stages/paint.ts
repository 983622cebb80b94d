import { Observable, type OperatorFunction } from 'rxjs';
import type { Easel } from '../../render/easel.js';
import type { Command, Fact } from '../control/messages.js';
import type { FrameNotice } from '../protocol.js';

/** Has frames converted to pixels by the workers that hold them, puts those on screen, and closes what is done with. */
export function paint(easel: Easel<FrameNotice>): OperatorFunction<Command, Fact> {
  return (commands$) =>
    new Observable((subscriber) =>
      commands$.subscribe((command) => {
        if (command.type === 'close') command.item.close();
        if (command.type === 'rest') easel.rest();
        if (command.type === 'show') easel.show(command.prepared, command.notice);
        if (command.type !== 'convert') return;
        const { frame, upcoming } = command;
        easel.prepare(frame, upcoming.sample.group.origin.track).then(
          (prepared) =>
            subscriber.closed ? prepared?.close() : subscriber.next({ type: 'converted', upcoming, prepared }),
          (error) => subscriber.error(error),
        );
      }),
    );
}
