interface Receiver {
  postMessage(message: unknown, options: StructuredSerializeOptions): void;
}

/** Gathers messages to another thread into arrays. A posting wakes that thread, which costs more than most messages do. */
export class Outbox<Message> {
  #receiver?: Receiver;
  #messages: Message[] = [];
  #transfer: Transferable[] = [];
  #isScheduled = false;

  /** Until this is called, messages wait. `first` go ahead of them. */
  open(receiver: Receiver, ...first: Message[]): void {
    this.#receiver = receiver;
    this.#messages.unshift(...first);
    this.flush();
  }

  /** For what nobody waits for. It goes with the next message. */
  postLater(message: Message, transfer?: Transferable): void {
    this.#messages.push(message);
    if (transfer) this.#transfer.push(transfer);
  }

  /** Posts it before the task ends. */
  post(message: Message, transfer?: Transferable): void {
    this.postLater(message, transfer);
    if (!this.#isScheduled) queueMicrotask(() => ((this.#isScheduled = false), this.flush()));
    this.#isScheduled = true;
  }

  postNow(message: Message, transfer?: Transferable): void {
    this.postLater(message, transfer);
    this.flush();
  }

  flush(): void {
    if (!this.#receiver || !this.#messages.length) return;
    const [messages, transfer] = [this.#messages, this.#transfer];
    [this.#messages, this.#transfer] = [[], []];
    this.#receiver.postMessage(messages, { transfer });
  }
}
