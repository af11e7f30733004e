import { useEffect, useState } from "preact/hooks";
import { type BehaviorSubject, type Observable, throttleTime } from "rxjs";

const READOUT_MS = 200;

/** The subject's value. The component is drawn again at each change. */
export function useValue<Value>(subject: BehaviorSubject<Value>): Value {
  useLatest(subject, subject.value);
  return subject.value;
}

/** The same, but slowly enough to read. */
export function useReadout<Value>(subject: BehaviorSubject<Value>): Value {
  const [value, setValue] = useState(subject.value);
  useEffect(() => follow(subject.pipe(slowly()), setValue), [subject]);
  return value;
}

export function useLatest<Value>(values$: Observable<Value>, initial: Value): Value {
  const [value, setValue] = useState(initial);
  useEffect(() => follow(values$, setValue), [values$]);
  return value;
}

export const slowly = <Value>() => throttleTime<Value>(READOUT_MS, undefined, { leading: true, trailing: true });

/** Subscribes, and returns the clean-up that an effect needs. */
export function follow<Value>(values$: Observable<Value>, next?: (value: Value) => void): () => void {
  const subscription = values$.subscribe(next);
  return () => subscription.unsubscribe();
}
