import { BehaviorSubject } from "rxjs";
import { messageOf } from "../../input-error.ts";

export interface Message {
  readonly text: string;
  /** A message replaces any other message on the same topic. */
  readonly topic: string;
  readonly isError?: boolean;
  /** What the user was trying to do when this error occurred. */
  readonly task?: Task;
  readonly actions?: readonly Action[];
}

type Task = "source" | "calibration" | "filter" | "import";

interface Action {
  readonly label: string;
  run(): void;
}

const MAX_SHOWN = 3;
const SHOWN_MS = 12_000;

/** The messages at the bottom of the plot. An error stays until it is dismissed, or its task is tried again. */
export class Messages {
  readonly shown$ = new BehaviorSubject<readonly Message[]>([]);

  readonly error = (error: unknown, topic = messageOf(error)): void => {
    this.#show({ text: messageOf(error), topic, isError: true });
  };

  /** Shows an error that the next attempt at the same task removes. */
  fail(task: Task | undefined, error: unknown): void {
    const text = messageOf(error);
    this.#show({ text, topic: text, isError: true, task });
  }

  /** Removes the errors of earlier attempts at a task. */
  forget(task: Task): void {
    for (const message of this.shown$.value) if (message.task === task) this.dismiss(message.topic);
  }

  /** Runs `work`, and shows its error if it throws or rejects. The errors of earlier attempts at `task` are removed. */
  async attempt(work: () => unknown, task?: Task): Promise<void> {
    if (task) this.forget(task);
    try {
      await work();
    } catch (error) {
      this.fail(task, error);
    }
  }

  info(
    text: string,
    { topic = text, action, ms = SHOWN_MS }: { topic?: string; action?: Action; ms?: number } = {},
  ): void {
    const message = { text, topic, actions: action && [action] };
    this.#show(message);
    setTimeout(() => this.shown$.value.includes(message) && this.dismiss(topic), ms);
  }

  /** Shows a question, which stays until it is answered or dismissed. */
  ask(text: string, actions: readonly Action[]): void {
    this.#show({ text, topic: "question", isError: true, actions });
  }

  dismiss(topic: string): void {
    const others = this.shown$.value.filter((message) => message.topic !== topic);
    if (others.length < this.shown$.value.length) this.shown$.next(others);
  }

  /** Runs the action of the newest message that offers one. */
  undo(): void {
    const message = this.shown$.value.findLast(({ actions, isError }) => actions && !isError);
    if (message) this.dismiss(message.topic);
    message?.actions?.[0].run();
  }

  #show(message: Message): void {
    this.dismiss(message.topic);
    this.shown$.next([...this.shown$.value, message].slice(-MAX_SHOWN));
  }
}
