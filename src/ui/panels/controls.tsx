/** Native controls with their labels. */

import type { ComponentChildren } from "preact";
import { useState } from "preact/hooks";
import { Icon, type IconName } from "./icons.tsx";

export type Choices<Value> = readonly (readonly [value: Value, label: string])[];

interface SelectProps<Value> {
  /** Left out inside a Field, which names it. */
  label?: string;
  value: Value;
  choices: Choices<Value>;
  onChange(value: Value): void;
}

export function Select<Value>({ label, value, choices, onChange }: SelectProps<Value>) {
  return (
    <select
      aria-label={label}
      title={label}
      value={choices.findIndex(([each]) => each === value)}
      onChange={({ currentTarget }) => onChange(choices[currentTarget.selectedIndex][0])}
    >
      {choices.map(([, text], index) => (
        <option key={text} value={index}>
          {text}
        </option>
      ))}
    </select>
  );
}

interface NumberInputProps {
  label?: string;
  value: number;
  min: number;
  max: number;
  unit?: string;
  onChange(value: number): void;
}

/** A value out of range is not taken, and the browser says what the range is. */
export function NumberInput({ label, value, min, max, unit, onChange }: NumberInputProps) {
  const [draft, setDraft] = useState<string>();
  return (
    <span class="with-unit">
      <input
        type="number"
        aria-label={label}
        required
        step="any"
        min={min}
        max={max}
        value={draft ?? Number(value.toPrecision(6))}
        onInput={({ currentTarget }) => setDraft(currentTarget.value)}
        onBlur={() => setDraft(undefined)}
        onChange={({ currentTarget }) => {
          if (!currentTarget.reportValidity()) return;
          onChange(currentTarget.valueAsNumber);
          setDraft(undefined);
        }}
      />
      <span aria-hidden="true">{unit}</span>
    </span>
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

interface ButtonProps {
  label: string;
  /** Shown in place of the label. */
  icon?: IconName;
  title?: string;
  look?: "primary" | "quiet";
  pressed?: boolean;
  disabled?: boolean;
  onClick(): void;
}

export function Button({ label, icon, title, look, pressed, disabled, onClick }: ButtonProps) {
  return (
    <button
      type="button"
      class={[icon && "icon", look].join(" ")}
      aria-label={icon && label}
      aria-pressed={pressed}
      title={title ?? (icon && label)}
      disabled={disabled}
      onClick={({ detail, currentTarget }) => {
        // After a click with the pointer, Space should still play and pause.
        if (detail > 0) currentTarget.blur();
        onClick();
      }}
    >
      {icon ? <Icon name={icon} /> : label}
    </button>
  );
}

export function Section({ title, open, children }: { title: string; open?: boolean; children: ComponentChildren }) {
  const [isOpen, setOpen] = useState(open);
  return (
    <details open={isOpen} onToggle={({ currentTarget }) => setOpen(currentTarget.open)}>
      <summary>{title}</summary>
      {isOpen && children}
    </details>
  );
}

export function Swatch({ colour, faint }: { colour: string; faint?: boolean }) {
  return <i class="swatch" style={{ background: `var(--${colour})`, opacity: faint ? 0.5 : 1 }} />;
}
