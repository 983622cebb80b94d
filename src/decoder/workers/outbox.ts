interface Receiver {
  postMessage(message: unknown, options: StructuredSerializeOptions): void;
}

/** Batches messages to another thread. Each `postMessage` wakes that thread, which costs more than most messages do. */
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

  /** Queues a message that nobody is waiting for. It is sent with the next one. */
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
