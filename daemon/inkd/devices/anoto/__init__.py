"""Anoto streaming pens: over Low Energy, over RFCOMM, and as a HID device."""
