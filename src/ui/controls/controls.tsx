/** Native controls with their labels. */

import type { ComponentChildren, JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import { parseQuantity, type Quantity } from "../../formats/text/typed.ts";
import { Icon, type IconName } from "./icons.tsx";

export type Choices<Value> = readonly (readonly [value: Value, label: string])[];

export interface Labelled {
  /** The visible label beside the control. */
  caption?: string;
  /** The name for screen readers, if the control has no caption. */
  label?: string;
  /** Shows the label in small type inside a list, above its value. Toolbars have no room for a caption. */
  inset?: boolean;
}

const withCaption = (caption: string | undefined, control: JSX.Element) =>
  caption === undefined ? control : <Field label={caption}>{control}</Field>;

interface SelectProps<Value> extends Labelled {
  value: Value;
  choices: Choices<Value>;
  onChange(value: Value): void;
  onKeyDown?(event: KeyboardEvent): void;
}

export function InsetLabel({ label, children }: Pick<Labelled, "label"> & { children: ComponentChildren }) {
  return (
    <span class="inset-label">
      <span aria-hidden="true">{label}</span>
      {children}
    </span>
  );
}

export function Select<Value>({ caption, label, inset, value, choices, onChange, onKeyDown }: SelectProps<Value>) {
  const chosen = choices.findIndex(([each]) => each === value);
  const list = (
    <select
      aria-label={label}
      title={label}
      value={chosen}
      onKeyDown={onKeyDown}
      onChange={({ currentTarget }) => {
        const [choice] = choices[currentTarget.selectedIndex];
        // The list shows the new choice only once the caller has accepted it.
        currentTarget.selectedIndex = chosen;
        onChange(choice);
      }}
    >
      {choices.map(([, text], index) => (
        <option key={index} value={index}>
          {text}
        </option>
      ))}
    </select>
  );
  return inset ? <InsetLabel label={label}>{list}</InsetLabel> : withCaption(caption, list);
}

interface NumberInputProps extends Labelled {
  value: number | undefined;
  min: number;
  max: number;
  unit?: string;
  /** How the typed text is parsed. The default follows from the unit. */
  quantity?: Quantity;
  /** The value that applies while the field is empty. The field may be empty only if `onClear` is given. */
  automatic?: number;
  /** If given, the arrow keys multiply or divide by this factor. Otherwise they add or subtract 1. */
  stepFactor?: number;
  onChange(value: number): void;
  onClear?(): void;
}

const formatValue = (value: number) => `${Number(value.toPrecision(7))}`.replace(/^-/, "−");

const QUANTITIES: Record<string, Quantity | undefined> = { Hz: "Hz", dB: "dB", s: "s", ms: "ms" };
const ARROW_STEPS: Record<string, number | undefined> = { ArrowUp: 1, ArrowDown: -1 };

/**
 * A number field that accepts the same text as the command line. It refuses anything else, and names the valid range.
 */
export function NumberInput({ caption, label, value, min, max, unit = "", ...props }: NumberInputProps) {
  const { quantity, automatic, stepFactor, onChange, onClear } = props;
  const [draft, setDraft] = useState<string>();
  const parse = (text: string) => parseQuantity(text, quantity ?? QUANTITIES[unit.replace(/^dB.*/, "dB")] ?? "number");
  return withCaption(
    caption,
    <span class="with-unit">
      <input
        type="text"
        role="spinbutton"
        class="number"
        autocomplete="off"
        aria-label={label}
        aria-valuenow={value ?? automatic}
        aria-valuemin={min}
        aria-valuemax={max}
        placeholder={automatic === undefined ? undefined : `auto: ${formatValue(automatic)}`}
        value={draft ?? (value === undefined ? "" : formatValue(value))}
        onInput={({ currentTarget }) => {
          currentTarget.setCustomValidity("");
          setDraft(currentTarget.value);
        }}
        onBlur={({ currentTarget }) => {
          currentTarget.setCustomValidity("");
          setDraft(undefined);
        }}
        onKeyDown={(event) => {
          const step = ARROW_STEPS[event.key];
          if (step === undefined) return;
          const current = parse(event.currentTarget.value) ?? value ?? automatic ?? min;
          const stepped = stepFactor ? Number((current * stepFactor ** step).toPrecision(3)) : current + step;
          event.preventDefault();
          setDraft(undefined);
          onChange(Math.max(min, Math.min(max, stepped)));
        }}
        onChange={({ currentTarget }) => {
          const typed = parse(currentTarget.value);
          if (onClear && currentTarget.value.trim() === "") onClear();
          else if (typed !== undefined && typed >= min && typed <= max) onChange(typed);
          else
            currentTarget.setCustomValidity(
              `Give a number from ${formatValue(min)} to ${`${formatValue(max)} ${unit}`.trim()}.`,
            );
          if (currentTarget.reportValidity()) setDraft(undefined);
        }}
      />
      <span aria-hidden="true">{unit}</span>
    </span>,
  );
}

type MenuProps<Value> = { label: string; choices: Choices<Value>; onChoose(value: Value): void };

/** A drop-down list of actions, which always shows its label. */
export function Menu<Value>({ label, choices, onChoose }: MenuProps<Value>) {
  return (
    <Select<Value | undefined>
      label={label}
      value={undefined}
      choices={[[undefined, label], ...choices]}
      onChange={(value) => value !== undefined && onChoose(value)}
      onKeyDown={openInsteadOfChoosing}
    />
  );
}

/**
 * Opens the list on an arrow key or a letter. On a closed list, the browser would otherwise choose an entry at once.
 */
export function openInsteadOfChoosing(event: KeyboardEvent): void {
  if (!/^(Arrow\w+|Page\w+|Home|End|\w)$/.test(event.key) || event.ctrlKey || event.metaKey) return;
  // A list that was last used with the mouse has given up the focus, and the key belongs to the plot.
  if (event.currentTarget !== document.activeElement) return;
  event.preventDefault();
  (event.currentTarget as HTMLSelectElement).showPicker();
}

interface TextInputProps extends Labelled {
  value: string;
  /** If true, the text is trimmed, and refused if nothing is left. */
  required?: boolean;
  onChange(text: string): void;
}

/** Entered text stays in the field until `value` follows it, which may take a request to the host. */
export function TextInput({ caption, value, required, onChange }: TextInputProps) {
  const [draft, setDraft] = useState<{ text: string; isEntered?: boolean }>();
  // Text that is still being typed survives the late arrival of an earlier change.
  useEffect(() => setDraft((current) => (current?.isEntered ? undefined : current)), [value]);
  return withCaption(
    caption,
    <input
      type="text"
      maxLength={2000}
      value={draft?.text ?? value}
      onInput={({ currentTarget }) => {
        currentTarget.setCustomValidity("");
        setDraft({ text: currentTarget.value });
      }}
      onBlur={({ currentTarget }) => {
        currentTarget.setCustomValidity("");
        setDraft((current) => (current?.isEntered ? current : undefined));
      }}
      onChange={({ currentTarget }) => {
        const text = required ? currentTarget.value.trim() : currentTarget.value;
        currentTarget.setCustomValidity(required && text === "" ? "Type something other than spaces." : "");
        if (!currentTarget.reportValidity()) return;
        setDraft(text === value ? undefined : { text, isEntered: true });
        onChange(text);
      }}
    />,
  );
}

export function Field({ label, children }: { label: string; children: ComponentChildren }) {
  return (
    // biome-ignore lint/a11y/noLabelWithoutControl: the control is among the children
    <label class="field">
      <span class="caption">{label}</span>
      {children}
    </label>
  );
}

export interface ButtonProps {
  label: string;
  /** An icon that is shown in place of the label. */
  icon?: IconName;
  title?: string;
  variant?: "primary" | "quiet";
  pressed?: boolean;
  disabled?: boolean;
  onClick(): void;
}

export function Button({ label, icon, title, variant, pressed, disabled, onClick }: ButtonProps) {
  return (
    <button
      type="button"
      class={[icon && "icon", variant].join(" ")}
      aria-label={icon && label}
      aria-pressed={pressed}
      title={title ?? (icon && label)}
      disabled={disabled}
      onClick={({ detail, currentTarget }) => {
        // The button gives up the focus after a click, so that Space still plays and pauses.
        if (detail > 0) currentTarget.blur();
        onClick();
      }}
    >
      {icon ? <Icon name={icon} /> : label}
    </button>
  );
}

/** A small cross that closes or removes something. */
export const CloseButton = (props: Pick<ButtonProps, "label" | "onClick">) => (
  <Button {...props} icon="close" variant="quiet" />
);

type CheckboxProps = { label: string; checked: boolean; onChange(on: boolean): void };

export function Checkbox({ label, checked, onChange }: CheckboxProps) {
  return (
    <label class="check">
      <input type="checkbox" checked={checked} onChange={({ currentTarget }) => onChange(currentTarget.checked)} />
      {label}
    </label>
  );
}

export function Swatch({ colour, faint }: { colour: string; faint?: boolean }) {
  return <i class="swatch" style={{ background: `var(--${colour})`, opacity: faint ? 0.5 : 1 }} />;
}
