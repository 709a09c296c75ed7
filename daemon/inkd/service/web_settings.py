"""The `[web]` table of the settings file."""

import msgspec


class WebSettings(msgspec.Struct, frozen=True, kw_only=True, forbid_unknown_fields=True):
    enabled: bool = True
    listen: str = "127.0.0.1:8765"
    """HOST:PORT."""
    kiosk: bool = False
