"""What Prometheus is told."""

from collections.abc import Iterator
from typing import get_args

from prometheus_client import CollectorRegistry, Histogram, ProcessCollector, generate_latest
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, Metric
from prometheus_client.registry import Collector

from inkd.devices import DeviceState
from inkd.service.daemon import Daemon
from inkd.service.events import Changed, Event, Read
from inkd.service.status import Status
from inkd.web.hub import Hub

AREAS = ("journal", "reader", "sync", "inbox", "pdf", "web")


class Metrics(Collector):
    def __init__(self, daemon: Daemon, hub: Hub) -> None:
        self._daemon, self._hub = daemon, hub
        self._registry = registry = CollectorRegistry()
        self._storing = Histogram(
            "inkd_store_seconds", "From pen-up until the stroke is durable.", registry=registry
        )
        self._reading = Histogram(
            "inkd_read_seconds", "Reading a page after a change.", registry=registry
        )
        ProcessCollector(registry=registry)
        registry.register(self)

    def notice(self, event: Event) -> None:
        if isinstance(event, Changed) and event.strokes:
            self._storing.observe(event.seconds)
        elif isinstance(event, Read):
            self._reading.observe(event.seconds)

    def text(self) -> bytes:
        """It reads the journal, so keep it off the event loop."""
        return generate_latest(self._registry)

    def collect(self) -> Iterator[Metric]:
        status = self._daemon.status()
        yield from _of_devices(status)
        for name, meaning, value in (
            ("journal_bytes", "Size of the journal on disk.", status.journal_bytes),
            ("pages", "Pages in the journal.", status.pages),
            ("unread_pages", "Pages that wait to be read.", status.unread_pages),
            ("unpublished_pages", "Pages that the sync folder lacks.", status.unpublished_pages),
            ("viewers", "Clients of the stream of events.", len(self._hub.viewers)),
        ):
            yield GaugeMetricFamily(f"inkd_{name}", meaning, value)
        errors = CounterMetricFamily("inkd_errors", "Failures since the start.", labels=["area"])
        faults = GaugeMetricFamily("inkd_fault", "1 while the area is failing.", labels=["area"])
        counts = self._daemon.library.health.counts
        for area in sorted({*AREAS, *status.faults}):
            errors.add_metric([area], counts[area])
            faults.add_metric([area], area in status.faults)
        yield from (errors, faults)


def _of_devices(status: Status) -> Iterator[Metric]:
    strokes = CounterMetricFamily("inkd_strokes", "Stored since the start.", labels=["device"])
    states = GaugeMetricFamily(
        "inkd_device_state", "1 for the state that the device is in.", labels=["device", "state"]
    )
    charges = GaugeMetricFamily("inkd_device_battery_percent", "Charge left.", labels=["device"])
    for device in status.devices:
        strokes.add_metric([device.name], device.strokes)
        for state in get_args(DeviceState):
            states.add_metric([device.name, state], state == device.state)
        if device.battery is not None:
            charges.add_metric([device.name], device.battery)
    yield from (strokes, states, charges)
