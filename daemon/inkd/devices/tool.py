"""The tip and the page button of a tablet's pen, from one report to the next."""

from inkd.devices.events import Event, PageButton, PenUp, Sample


class Tool:
    def __init__(self, has_page_button: bool) -> None:
        self._has_page_button = has_page_button
        self.is_down = False
        self.is_pressed = False

    def update(self, contact: Sample | None, button: bool) -> list[Event]:
        events: list[Event] = [contact] if contact else [PenUp()] if self.is_down else []
        # A button squeezed in mid-stroke is the writer's grip, not a wish.
        if button and not (self.is_pressed or contact) and self._has_page_button:
            events.append(PageButton())
        self.is_down, self.is_pressed = contact is not None, button
        return events
