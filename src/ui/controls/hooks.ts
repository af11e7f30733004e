import { useEffect, useMemo, useState } from "preact/hooks";
import {
  type BehaviorSubject,
  from,
  fromEvent,
  type Observable,
  race,
  repeat,
  Subject,
  sample,
  share,
  switchMap,
  take,
  timer,
} from "rxjs";

const READOUT_MS = 200;
const WAIT_FOR_PICTURE_MS = 80;

/** Emits when the plots have been drawn. Readouts wait for this if they can, so that one paint updates both. */
export const pictureDrawn$ = new Subject<void>();

const READOUT_TICKS$ = timer(READOUT_MS).pipe(
  switchMap(() => race(pictureDrawn$, timer(WAIT_FOR_PICTURE_MS))),
  take(1),
  repeat(),
  share(),
);

/** Returns the subject's value, and renders the component again whenever it changes. */
export function useValue<Value>(subject: BehaviorSubject<Value>): Value {
  useLatest(subject, subject.value);
  return subject.value;
}

/** Returns the subject's value at a rate slow enough to read. All readouts change together, so that they agree. */
export function useReadout<Value>(subject: BehaviorSubject<Value>): Value {
  const [value, setValue] = useState(subject.value);
  useEffect(() => subscribeTo(subject.pipe(sample(READOUT_TICKS$)), setValue), [subject]);
  return value;
}

export function useLatest<Value>(values$: Observable<Value>, initial: Value): Value {
  const [value, setValue] = useState(initial);
  useEffect(() => subscribeTo(values$, setValue), [values$]);
  return value;
}

/** Returns what `load` resolved to, and loads again when `inputs` change. A result that is out of date is dropped. */
export function useLoaded<Value>(load: () => Promise<Value>, onError: (error: unknown) => void, inputs: unknown[]) {
  const loaded$ = useMemo(() => from(load().catch((error) => void onError(error))), inputs);
  return useLatest(loaded$, undefined);
}

/** Returns whether a CSS media query matches, and renders the component again whenever that changes. */
export function useMediaQuery(query: string): boolean {
  const media = useMemo(() => matchMedia(query), [query]);
  useLatest(
    useMemo(() => fromEvent(media, "change"), [media]),
    undefined,
  );
  return media.matches;
}

/** Subscribes, and returns the clean-up function that an effect needs. */
export function subscribeTo<Value>(values$: Observable<Value>, next?: (value: Value) => void): () => void {
  const subscription = values$.subscribe(next);
  return () => subscription.unsubscribe();
}
